caviar_library(config
    examples.cpp
    hours.cpp
    peers.cpp
    rules.cpp
    settings.cpp
    table.cpp
    user_names.cpp
    words.cpp)
target_link_libraries(caviar_config PUBLIC caviar::mapping PRIVATE fmt::fmt ICU::uc tomlplusplus::tomlplusplus)
