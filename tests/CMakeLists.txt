if(CAVIAR_TESTS)
    find_package(GTest REQUIRED)
    find_package(rapidcheck REQUIRED)
    file(GLOB unit_tests CONFIGURE_DEPENDS bridge/*.cpp caldav/*.cpp config/*.cpp core/*.cpp mapping/*.cpp)
    add_executable(unit_tests ${unit_tests})
    target_link_libraries(unit_tests PRIVATE caviar::admin caviar::http caviar::mail fmt::fmt GTest::gmock GTest::gtest_main rapidcheck SQLite::SQLite3 tomlplusplus::tomlplusplus)
    target_compile_options(unit_tests PRIVATE -O0)  # They take longer to optimise than to run.
    # For the linter and the warnings. A system test builds it against the installed package.
    add_library(example OBJECT ../docs/example/front_desk.cpp)
    target_link_libraries(example PRIVATE caviar::mapping)
    add_executable(mounted_site ../docs/example/mounted/mounted_site.cpp)
    target_link_libraries(mounted_site PRIVATE caviar::app)
    if(CAVIAR_SANITIZE)
        set(filter --gtest_filter=-*RandomWalk*InPostgres)  # Which would take minutes.
    endif()
    foreach(shard 0 1 2 3)
        add_test(NAME unit_tests_${shard} COMMAND /usr/bin/python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/system/cluster.py $<TARGET_FILE:unit_tests> --gtest_brief=1 ${filter})
        # The same cases each time. Set RC_PARAMS by hand to try others.
        set_tests_properties(unit_tests_${shard} PROPERTIES ENVIRONMENT
            "RC_PARAMS=seed=1985 max_success=200;GTEST_TOTAL_SHARDS=4;GTEST_SHARD_INDEX=${shard}")
    endforeach()
    add_executable(generate_site bench/generate.cpp)
    target_link_libraries(generate_site PRIVATE caviar::admin caviar::auth fmt::fmt)
endif()

if(CAVIAR_FUZZ)
    foreach(name calendar config http mail xml)
        add_executable(fuzz_${name} fuzz/${name}.cpp)
        target_link_libraries(fuzz_${name} PRIVATE caviar::http caviar::mail)
        target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
        add_test(NAME fuzz_${name}_seeds COMMAND fuzz_${name} -runs=0 ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds/${name})
    endforeach()
endif()
