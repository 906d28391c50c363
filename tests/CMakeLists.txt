if(CAVIAR_TESTS)
    find_package(GTest REQUIRED)
    find_package(rapidcheck REQUIRED)
    file(GLOB unit_tests CONFIGURE_DEPENDS bridge/*.cpp caldav/*.cpp config/*.cpp core/*.cpp mapping/*.cpp)
    add_executable(unit_tests ${unit_tests})
    target_link_libraries(unit_tests PRIVATE caviar::http caviar::mail fmt::fmt GTest::gmock GTest::gtest_main rapidcheck)
    target_precompile_headers(unit_tests PRIVATE ${common_headers} <gmock/gmock.h>)
    target_compile_options(unit_tests PRIVATE -O0)  # They take longer to optimise than to run.
    # For the linter and the warnings. A system test builds it against the installed package.
    add_library(example OBJECT ../docs/example/front_desk.cpp)
    target_link_libraries(example PRIVATE caviar::mapping)
    add_test(NAME unit_tests COMMAND unit_tests --gtest_brief=1)
    # The same cases each time. Set RC_PARAMS by hand to try others.
    set_tests_properties(unit_tests PROPERTIES ENVIRONMENT "RC_PARAMS=seed=1985 max_success=200")
endif()

if(CAVIAR_FUZZ)
    foreach(name calendar config http mail xml)
        add_executable(fuzz_${name} fuzz/${name}.cpp)
        target_link_libraries(fuzz_${name} PRIVATE caviar::http caviar::mail)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
        add_test(NAME fuzz_${name}_seeds COMMAND fuzz_${name} -runs=0 ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/seeds/${name})
    endforeach()
endif()
