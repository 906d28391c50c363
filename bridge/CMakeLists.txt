caviar_library(store
    store/booking.cpp
    store/calendars.cpp
    store/objects.cpp
    store/occurrences.cpp
    store/random.cpp
    store/schema.cpp
    store/site_tables.cpp
    store/sql_ledger.cpp
    store/sqlite.cpp
    store/store.cpp
    store/times_text.cpp
    store/users.cpp)
target_link_libraries(caviar_store PUBLIC caviar::mapping PRIVATE fmt::fmt SQLite::SQLite3 Threads::Threads)

caviar_library(service
    service/access.cpp
    service/accounts.cpp
    service/adoption.cpp
    service/alternatives.cpp
    service/audit.cpp
    service/bookings.cpp
    service/dav_backend.cpp
    service/delivery.cpp
    service/directory.cpp
    service/edit.cpp
    service/explain.cpp
    service/feeds.cpp
    service/judge.cpp
    service/outcome.cpp
    service/replies.cpp
    service/revision.cpp
    service/setup.cpp
    service/shelf.cpp
    service/slips.cpp
    service/transfer.cpp
    service/visitor_removal.cpp
    service/wording.cpp
    service/work.cpp
    service/write_path.cpp)
target_link_libraries(caviar_service PUBLIC caviar::caldav caviar::config caviar::store PRIVATE fmt::fmt)

caviar_library(http
    auth/logins.cpp
    auth/passwords.cpp
    http/connection.cpp
    http/pages.cpp
    http/request_reader.cpp
    http/router.cpp
    http/server.cpp
    http/transport.cpp
    log.cpp)
target_link_libraries(caviar_http PUBLIC caviar::service Poco::Net PRIVATE ${ARGON2} fmt::fmt OpenSSL::SSL spdlog::spdlog)

add_executable(caviar
    cli/calendars.cpp
    cli/demo.cpp
    cli/environment.cpp
    cli/init.cpp
    cli/inspect.cpp
    cli/main.cpp
    cli/running.cpp
    cli/users.cpp)
target_compile_definitions(caviar PRIVATE CAVIAR_VERSION="${PROJECT_VERSION}")
target_link_libraries(caviar PRIVATE caviar::http CLI11::CLI11 fmt::fmt)
target_precompile_headers(caviar PRIVATE ${common_headers})
set_target_properties(caviar PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS caviar)
