# A library may use only those above it. See docs/architecture.md.

caviar_library(base
    base/error.cpp
    base/log.cpp)
target_link_libraries(caviar_base PRIVATE spdlog::spdlog)

caviar_library(store
    store/backup.cpp
    store/done_tasks.cpp
    store/events/booking.cpp
    store/events/calendars.cpp
    store/events/check_ins.cpp
    store/events/client_syncs.cpp
    store/events/closures.cpp
    store/events/listing.cpp
    store/events/notices.cpp
    store/events/objects.cpp
    store/events/occurrences.cpp
    store/events/requests.cpp
    store/events/sql_ledger.cpp
    store/events/times_text.cpp
    store/exchange/correspondence.cpp
    store/exchange/mail_queue.cpp
    store/exchange/mirror.cpp
    store/exchange/outcomes.cpp
    store/exchange/spool.cpp
    store/facts.cpp
    store/journal.cpp
    store/people/app_passwords.cpp
    store/people/forgotten.cpp
    store/people/links.cpp
    store/people/presences.cpp
    store/people/readdressing.cpp
    store/people/removals.cpp
    store/people/traces.cpp
    store/people/users.cpp
    store/people/web_logins.cpp
    store/postgres/address.cpp
    store/postgres/connection.cpp
    store/postgres/escaping.cpp
    store/postgres/format.cpp
    store/postgres/lifeline.cpp
    store/postgres/moving.cpp
    store/postgres/pool.cpp
    store/postgres/result.cpp
    store/postgres/store.cpp
    store/postgres/transaction.cpp
    store/random.cpp
    store/schema.cpp
    store/sqlite/connection.cpp
    store/sqlite/file_lock.cpp
    store/sqlite/format.cpp
    store/sqlite/store.cpp
    store/store.cpp)
target_link_libraries(caviar_store PUBLIC caviar::mapping PRIVATE fmt::fmt PostgreSQL::PostgreSQL SQLite::SQLite3 Threads::Threads)

caviar_library(net
    net/curl.cpp
    net/dav_client.cpp
    net/descriptor.cpp
    net/directory_server.cpp
    net/web.cpp)
target_link_libraries(caviar_net PUBLIC caviar::base caviar::caldav caviar::config CURL::libcurl PRIVATE fmt::fmt OpenSSL::Crypto PkgConfig::LDAP)

caviar_library(site
    site/access.cpp
    site/accounts.cpp
    site/address_changes.cpp
    site/addresses.cpp
    site/agenda.cpp
    site/aliases.cpp
    site/availability.cpp
    site/booking_store.cpp
    site/busy_time.cpp
    site/config_guard.cpp
    site/directory.cpp
    site/engagements.cpp
    site/external_bookings.cpp
    site/journal.cpp
    site/links.cpp
    site/object_writer.cpp
    site/revision.cpp
    site/site_config.cpp
    site/transaction.cpp)
target_link_libraries(caviar_site PUBLIC caviar::base caviar::caldav caviar::config caviar::store PRIVATE fmt::fmt)

# A new rule or report needs no line here.
file(GLOB rules CONFIGURE_DEPENDS policy/rules/*.cpp)
file(GLOB reports CONFIGURE_DEPENDS features/reports/kinds/*.cpp)

caviar_library(policy
    policy/pools.cpp
    policy/rule.cpp
    policy/rule_checker.cpp
    policy/rule_enforcer.cpp
    policy/rule_table.cpp
    policy/spacing.cpp
    ${rules})
target_link_libraries(caviar_policy PUBLIC caviar::site PRIVATE fmt::fmt)

caviar_library(scheduling
    scheduling/calendar_clients.cpp
    scheduling/delivery.cpp
    scheduling/hosts.cpp
    scheduling/invitations.cpp
    scheduling/organizer_notices.cpp
    scheduling/outcome.cpp
    scheduling/outgoing_mail.cpp
    scheduling/requests.cpp
    scheduling/responses.cpp
    scheduling/slips.cpp
    scheduling/welcome.cpp)
target_link_libraries(caviar_scheduling PUBLIC caviar::site PRIVATE fmt::fmt)

caviar_library(booking
    booking/booking_service.cpp
    booking/calendar_editor.cpp
    booking/decisions.cpp
    booking/internal/admission.cpp
    booking/internal/attendee_copies.cpp
    booking/internal/edit.cpp
    booking/internal/unbooked_rooms.cpp
    booking/removed_visitors.cpp
    booking/session.cpp
    booking/succession.cpp
    booking/takeover.cpp)
target_link_libraries(caviar_booking PUBLIC caviar::policy caviar::scheduling PRIVATE fmt::fmt)

caviar_library(features
    features/closures/closures.cpp
    features/displays/check_ins.cpp
    features/displays/door.cpp
    features/displays/notices.cpp
    features/feeds/feeds.cpp
    features/reminders/reminders.cpp
    features/reports/cells.cpp
    ${reports}
    features/reports/reports.cpp
    features/reports/table_text.cpp
    features/self_service/self_service.cpp
    features/self_service/visit_plan.cpp
    features/visitors/front_desk.cpp
    features/visitors/removal_notices.cpp
    features/visitors/visitor_data.cpp
    features/visitors/visitor_removal.cpp)
target_link_libraries(caviar_features PUBLIC caviar::booking PRIVATE fmt::fmt Poco::JSON)

caviar_library(dav
    dav/client_requests.cpp
    dav/dav_calendars.cpp
    dav/dav_error.cpp
    dav/dav_objects.cpp
    dav/dav_principals.cpp
    dav/dav_writer.cpp
    dav/davx5.cpp
    dav/user_view.cpp)
target_link_libraries(caviar_dav PUBLIC caviar::booking PRIVATE fmt::fmt)

caviar_library(admin
    admin/apply_config.cpp
    admin/audit.cpp
    admin/former_zones.cpp
    admin/gluing.cpp
    admin/import_file.cpp
    admin/import_order.cpp
    admin/retention.cpp
    admin/shifts.cpp
    admin/summaries.cpp
    admin/transfer.cpp)
target_link_libraries(caviar_admin PUBLIC caviar::features PRIVATE fmt::fmt)

caviar_library(mail
    connectors/mail/imap.cpp
    connectors/mail/intake/answers.cpp
    connectors/mail/intake/bounces.cpp
    connectors/mail/intake/imported.cpp
    connectors/mail/intake/intake.cpp
    connectors/mail/intake/mailed_meeting.cpp
    connectors/mail/intake/requests.cpp
    connectors/mail/intake/telling.cpp
    connectors/mail/listener.cpp
    connectors/mail/lmtp.cpp
    connectors/mail/login.cpp
    connectors/mail/mail_connector.cpp
    connectors/mail/mail_sender.cpp
    connectors/mail/mime/authentication.cpp
    connectors/mail/mime/bounce.cpp
    connectors/mail/mime/compose.cpp
    connectors/mail/mime/mime.cpp
    connectors/mail/mime/reading.cpp
    connectors/mail/receiving.cpp
    connectors/mail/set_aside.cpp
    connectors/mail/smtp.cpp
    connectors/mail/smtp_replies.cpp)
target_link_libraries(caviar_mail PUBLIC caviar::booking caviar::net Poco::Net PRIVATE fmt::fmt PkgConfig::GMIME Poco::JSON)

caviar_library(remote
    connectors/sources/fetching.cpp
    connectors/sources/source_connector.cpp
    connectors/sources/source_events.cpp
    connectors/sources/source_outcomes.cpp
    connectors/sources/sources.cpp
    connectors/upstream/blending.cpp
    connectors/upstream/identity.cpp
    connectors/upstream/mirroring.cpp
    connectors/upstream/reconciler.cpp
    connectors/upstream/relay.cpp
    connectors/upstream/routes.cpp
    connectors/upstream/upstream.cpp
    connectors/upstream/upstream_accounts.cpp
    connectors/upstream/upstream_connector.cpp
    connectors/upstream/upstream_outcomes.cpp)
target_link_libraries(caviar_remote PUBLIC caviar::dav caviar::net PRIVATE fmt::fmt)

file(GLOB_RECURSE workspace CONFIGURE_DEPENDS connectors/workspace/*.cpp)
caviar_library(workspace ${workspace})
target_link_libraries(caviar_workspace PUBLIC caviar::booking caviar::net Poco::JSON PRIVATE fmt::fmt OpenSSL::Crypto)

caviar_library(auth
    auth/company_accounts.cpp
    auth/departures.cpp
    auth/logins.cpp
    auth/passwords.cpp)
target_link_libraries(caviar_auth PUBLIC caviar::booking caviar::net PRIVATE ${ARGON2} fmt::fmt OpenSSL::Crypto)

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
target_link_libraries(caviar_web PUBLIC caviar::auth caviar::dav caviar::features PRIVATE fmt::fmt PkgConfig::PANGO ${QRENCODE})

caviar_library(http
    http/authenticator.cpp
    http/connection.cpp
    http/dav_handler.cpp
    http/metrics.cpp
    http/origin.cpp
    http/page_handler.cpp
    http/pages.cpp
    http/poco_exchange.cpp
    http/request_handler.cpp
    http/request_reader.cpp
    http/router.cpp
    http/server.cpp
    http/transport.cpp
    http/worker_pool.cpp)
target_link_libraries(caviar_http PUBLIC caviar::dav caviar::remote caviar::web Poco::Net PRIVATE fmt::fmt OpenSSL::SSL)

caviar_library(app
    app/configuration.cpp
    app/connector_table.cpp
    app/handler_factory.cpp
    app/jobs.cpp
    app/running_site.cpp
    app/storage.cpp)
target_link_libraries(caviar_app PUBLIC caviar::admin caviar::http caviar::mail caviar::workspace PRIVATE fmt::fmt)

# For other programs: find_package(caviar COMPONENTS server). It is a set of its own, so that those
# which use only caviar::mapping need none of these libraries' dependencies.
get_directory_property(libraries BUILDSYSTEM_TARGETS)
set_target_properties(caviar_app PROPERTIES EXPORT_NAME server)
install(TARGETS caviar_caldav caviar_config ${libraries} EXPORT caviar_server)
install(FILES app/handler_factory.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/caviar/bridge/app)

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
    cli/mail.cpp
    cli/main.cpp
    cli/open_site.cpp
    cli/reports.cpp
    cli/running.cpp
    cli/sources.cpp
    cli/users.cpp
    cli/values.cpp
    cli/visitors.cpp)
target_compile_definitions(caviar PRIVATE CAVIAR_VERSION="${PROJECT_VERSION}")
target_link_libraries(caviar PRIVATE caviar::app CLI11::CLI11 fmt::fmt)
set_target_properties(caviar PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS caviar COMPONENT program)
install(FILES ../packaging/caviar.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES ../packaging/caviar.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    RENAME caviar COMPONENT program)
