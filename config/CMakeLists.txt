caviar_library(config
    examples.cpp
    peers.cpp
    settings.cpp
    table.cpp
    words.cpp)
target_link_libraries(caviar_config PRIVATE fmt::fmt tomlplusplus::tomlplusplus)
