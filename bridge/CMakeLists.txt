# Each folder is a library, and may use only those above it. See docs/architecture.md.

caviar_folder(base PRIVATE spdlog::spdlog)
caviar_folder(store PUBLIC caviar::mapping
    PRIVATE fmt::fmt PostgreSQL::PostgreSQL SQLite::SQLite3 Threads::Threads)
caviar_folder(net PUBLIC caviar::base caviar::caldav caviar::config CURL::libcurl
    PRIVATE fmt::fmt OpenSSL::Crypto PkgConfig::LDAP)
caviar_folder(site PUBLIC caviar::base caviar::caldav caviar::config caviar::store PRIVATE fmt::fmt)
caviar_folder(policy PUBLIC caviar::site PRIVATE fmt::fmt)
caviar_folder(scheduling PUBLIC caviar::site PRIVATE fmt::fmt)
caviar_folder(booking PUBLIC caviar::policy caviar::scheduling PRIVATE fmt::fmt)
caviar_folder(auth PUBLIC caviar::booking caviar::net PRIVATE ${ARGON2} fmt::fmt OpenSSL::Crypto)
caviar_folder(dav PUBLIC caviar::booking PRIVATE fmt::fmt)

caviar_folder(features/closures PUBLIC caviar::booking PRIVATE fmt::fmt)
caviar_folder(features/displays PUBLIC caviar::booking PRIVATE fmt::fmt)
caviar_folder(features/feeds PUBLIC caviar::booking PRIVATE fmt::fmt)
caviar_folder(features/reminders PUBLIC caviar::booking PRIVATE fmt::fmt)
caviar_folder(features/reports PUBLIC caviar::booking PRIVATE fmt::fmt Poco::JSON)
caviar_folder(features/self_service PUBLIC caviar::booking PRIVATE fmt::fmt)
caviar_folder(features/visitors PUBLIC caviar::booking PRIVATE fmt::fmt)

caviar_folder(connectors/mail PUBLIC caviar::booking caviar::net Poco::Net
    PRIVATE fmt::fmt PkgConfig::GMIME Poco::JSON)
caviar_folder(connectors/sources PUBLIC caviar::booking caviar::net PRIVATE fmt::fmt)
caviar_folder(connectors/upstream PUBLIC caviar::dav caviar::net PRIVATE fmt::fmt)
caviar_folder(connectors/workspace PUBLIC caviar::booking caviar::net Poco::JSON
    PRIVATE fmt::fmt OpenSSL::Crypto)

caviar_folder(admin PUBLIC caviar::visitors PRIVATE fmt::fmt)
caviar_folder(web PUBLIC caviar::auth caviar::dav caviar::displays caviar::reports
    caviar::self_service caviar::visitors
    PRIVATE fmt::fmt PkgConfig::PANGO ${QRENCODE})
file(GLOB assets CONFIGURE_DEPENDS web/assets/*)
caviar_embed(web ${assets})
caviar_folder(http PUBLIC caviar::feeds caviar::upstream caviar::web caviar::workspace Poco::Net
    PRIVATE fmt::fmt OpenSSL::SSL)
caviar_folder(app PUBLIC caviar::admin caviar::closures caviar::http caviar::mail caviar::reminders
    caviar::sources
    PRIVATE fmt::fmt)

# For other programs: find_package(caviar COMPONENTS server). It is a set of its own, so that those
# which use only caviar::mapping need none of these libraries' dependencies.
get_directory_property(libraries BUILDSYSTEM_TARGETS)
set_target_properties(caviar_app PROPERTIES EXPORT_NAME server)
install(TARGETS caviar_caldav caviar_config ${libraries} EXPORT caviar_server)
install(FILES app/handler_factory.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/caviar/bridge/app)

file(GLOB_RECURSE commands CONFIGURE_DEPENDS cli/*.cpp)
add_executable(caviar ${commands})
target_compile_definitions(caviar PRIVATE CAVIAR_VERSION="${PROJECT_VERSION}")
target_link_libraries(caviar PRIVATE caviar::app CLI11::CLI11 fmt::fmt)
set_target_properties(caviar PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
install(TARGETS caviar COMPONENT program)
install(FILES ../packaging/caviar.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1 COMPONENT program)
install(FILES ../packaging/caviar.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions
    RENAME caviar COMPONENT program)
