# Gives the targets caviar::mapping and caviar::core. They are static, so a program that links
# them also links what they use.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(ICU COMPONENTS uc i18n)
find_dependency(OpenSSL 3)
include(${CMAKE_CURRENT_LIST_DIR}/caviarTargets.cmake)
