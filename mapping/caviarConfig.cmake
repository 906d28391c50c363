# Gives the targets caviar::mapping and caviar::core. They are static, so a program that links
# them also links what they use.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(ICU COMPONENTS uc i18n)
find_dependency(OpenSSL 3)
include(${CMAKE_CURRENT_LIST_DIR}/caviarTargets.cmake)

# With COMPONENTS server, it also gives caviar::server.
if("server" IN_LIST caviar_FIND_COMPONENTS)
    find_dependency(CURL 7.85)
    find_dependency(EXPAT)
    find_dependency(PkgConfig)
    find_dependency(Poco COMPONENTS Foundation JSON Net)
    find_dependency(PostgreSQL 14)
    find_dependency(spdlog)
    find_dependency(SQLite3 3.35)
    find_dependency(Threads)
    find_dependency(tomlplusplus)
    pkg_check_modules(GMIME REQUIRED IMPORTED_TARGET gmime-3.0)
    pkg_check_modules(LDAP REQUIRED IMPORTED_TARGET ldap)
    pkg_check_modules(PANGO REQUIRED IMPORTED_TARGET libpng pangocairo)
    include(${CMAKE_CURRENT_LIST_DIR}/caviarServerTargets.cmake)
endif()
