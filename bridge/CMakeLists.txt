caviar_library(store
    store/app_passwords.cpp
    store/backup.cpp
    store/booking.cpp
    store/calendars.cpp
    store/client_syncs.cpp
    store/correspondence.cpp
    store/forgotten.cpp
    store/letters.cpp
    store/listing.cpp
    store/mirror.cpp
    store/notices.cpp
    store/objects.cpp
    store/occurrences.cpp
    store/outcomes.cpp
    store/postgres/address.cpp
    store/postgres/connection.cpp
    store/postgres/dialect.cpp
    store/postgres/format.cpp
    store/postgres/lifeline.cpp
    store/postgres/moving.cpp
    store/postgres/pool.cpp
    store/postgres/result.cpp
    store/postgres/store.cpp
    store/postgres/transaction.cpp
    store/presence.cpp
    store/random.cpp
    store/readdressing.cpp
    store/rule_tables.cpp
    store/schema.cpp
    store/site_tables.cpp
    store/spool.cpp
    store/sql_ledger.cpp
    store/sqlite/connection.cpp
    store/sqlite/file_lock.cpp
    store/sqlite/format.cpp
    store/sqlite/store.cpp
    store/store.cpp
    store/times_text.cpp
    store/traces.cpp
    store/users.cpp)
target_link_libraries(caviar_store PUBLIC caviar::mapping PRIVATE fmt::fmt PostgreSQL::PostgreSQL SQLite::SQLite3 Threads::Threads)

caviar_library(service
    service/access.cpp
    service/availability.cpp
    service/config_guard.cpp
    service/aliases.cpp
    service/removed_visitors.cpp
    service/admission.cpp
    service/client_requests.cpp
    service/accounts.cpp
    service/address_changes.cpp
    service/addresses.cpp
    service/adoption.cpp
    service/agenda.cpp
    service/audit.cpp
    service/bookings.cpp
    service/books.cpp
    service/busy_time.cpp
    service/dav_backend.cpp
    service/davx5.cpp
    service/delivery.cpp
    service/directory.cpp
    service/door.cpp
    service/edit.cpp
    service/elsewhere.cpp
    service/engagements.cpp
    service/feeds.cpp
    service/former_zones.cpp
    service/front_desk.cpp
    service/gluing.cpp
    service/import_file.cpp
    service/journal.cpp
    service/links.cpp
    service/mail/answers.cpp
    service/mail/bounces.cpp
    service/mail/calendar_clients.cpp
    service/mail/hosts.cpp
    service/mail/imported.cpp
    service/mail/intake.cpp
    service/mail/invitations.cpp
    service/mail/letters.cpp
    service/mail/mailed_meeting.cpp
    service/mail/reminders.cpp
    service/mail/requests.cpp
    service/mail/telling.cpp
    service/mail/welcome.cpp
    service/mirroring.cpp
    service/notices.cpp
    service/outcome.cpp
    service/removal_notices.cpp
    service/replies.cpp
    service/reports.cpp
    service/responses.cpp
    service/revision.cpp
    service/rules/check_ins.cpp
    service/rules/closures.cpp
    service/rules/decisions.cpp
    service/rules/news.cpp
    service/rules/pools.cpp
    service/rules/requests.cpp
    service/rules/retention.cpp
    service/rules/screening.cpp
    service/rules/spacing.cpp
    service/rules/warden.cpp
    service/self_service.cpp
    service/session.cpp
    service/setup.cpp
    service/shelf.cpp
    service/shifts.cpp
    service/slips.cpp
    service/source_events.cpp
    service/source_outcomes.cpp
    service/sources.cpp
    service/summaries.cpp
    service/table_text.cpp
    service/takeover.cpp
    service/transfer.cpp
    service/unbooked_rooms.cpp
    service/upstream_accounts.cpp
    service/upstream_outcomes.cpp
    service/visit_plan.cpp
    service/visitor_data.cpp
    service/visitor_removal.cpp
    service/work.cpp
    service/write_path.cpp)
target_link_libraries(caviar_service PUBLIC caviar::caldav caviar::config caviar::store PRIVATE fmt::fmt)

caviar_library(net
    log.cpp
    net/curl.cpp
    net/descriptor.cpp
    net/directory_server.cpp
    net/web.cpp)
target_link_libraries(caviar_net PUBLIC caviar::caldav caviar::config CURL::libcurl PRIVATE fmt::fmt OpenSSL::Crypto PkgConfig::LDAP spdlog::spdlog)

caviar_library(mail
    mail/authentication.cpp
    mail/bounce.cpp
    mail/compose.cpp
    mail/courier.cpp
    mail/imap.cpp
    mail/listener.cpp
    mail/lmtp.cpp
    mail/login.cpp
    mail/mime.cpp
    mail/reading.cpp
    mail/receiving.cpp
    mail/set_aside.cpp
    mail/smtp.cpp
    mail/smtp_replies.cpp)
target_link_libraries(caviar_mail PUBLIC caviar::net caviar::service Poco::Net PRIVATE fmt::fmt PkgConfig::GMIME Poco::JSON)

caviar_library(remote
    remote/blending.cpp
    remote/dav_client.cpp
    remote/identity.cpp
    remote/reconciler.cpp
    remote/relay.cpp
    remote/routes.cpp
    remote/source.cpp
    remote/upstream.cpp)
target_link_libraries(caviar_remote PUBLIC caviar::net caviar::service PRIVATE fmt::fmt)

caviar_library(auth
    auth/company_accounts.cpp
    auth/departures.cpp
    auth/logins.cpp
    auth/passwords.cpp)
target_link_libraries(caviar_auth PUBLIC caviar::net caviar::service PRIVATE ${ARGON2} fmt::fmt OpenSSL::Crypto)

caviar_library(web
    web/assets.cpp
    web/check_in.cpp
    web/context.cpp
    web/fields.cpp
    web/frame.cpp
    web/html.cpp
    web/logins.cpp
    web/notice.cpp
    web/offers.cpp
    web/pages/account.cpp
    web/pages/admin.cpp
    web/pages/app_passwords.cpp
    web/pages/approvals.cpp
    web/pages/book.cpp
    web/pages/booking.cpp
    web/pages/desk.cpp
    web/pages/mine.cpp
    web/pages/notices.cpp
    web/pages/plan.cpp
    web/pages/reports.cpp
    web/pages/timeline.cpp
    web/parts.cpp
    web/qr_code.cpp
    web/reading.cpp
    web/routes.cpp
    web/screens/board.cpp
    web/screens/canvas.cpp
    web/screens/door.cpp
    web/screens/picture.cpp
    web/screens/screens.cpp
    web/screens/watch.cpp
    web/track.cpp
    web/visit.cpp)
caviar_embed(web web/assets/base.css web/assets/controls.css web/assets/icon.svg web/assets/pages.css
    web/assets/pages.js web/assets/screen.css web/assets/screen.js)
target_link_libraries(caviar_web PUBLIC caviar::auth PRIVATE fmt::fmt PkgConfig::PANGO ${QRENCODE})

caviar_library(http
    http/connection.cpp
    http/gate.cpp
    http/lane.cpp
    http/metrics.cpp
    http/origin.cpp
    http/pages.cpp
    http/request_reader.cpp
    http/router.cpp
    http/server.cpp
    http/transport.cpp)
target_link_libraries(caviar_http PUBLIC caviar::remote caviar::web Poco::Net PRIVATE fmt::fmt OpenSSL::SSL)

add_executable(caviar
    cli/backup.cpp
    cli/calendars.cpp
    cli/closures.cpp
    cli/demo.cpp
    cli/demo_site.cpp
    cli/doctor.cpp
    cli/environment.cpp
    cli/init.cpp
    cli/input_file.cpp
    cli/inspect.cpp
    cli/jobs.cpp
    cli/mail.cpp
    cli/main.cpp
    cli/open_site.cpp
    cli/reports.cpp
    cli/running.cpp
    cli/sources.cpp
    cli/storage.cpp
    cli/users.cpp
    cli/values.cpp
    cli/visitors.cpp)
target_compile_definitions(caviar PRIVATE CAVIAR_VERSION="${PROJECT_VERSION}")
target_link_libraries(caviar PRIVATE caviar::http caviar::mail CLI11::CLI11 fmt::fmt)
set_target_properties(caviar PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS caviar COMPONENT program)
install(FILES ../packaging/caviar.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES ../packaging/caviar.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    RENAME caviar COMPONENT program)
