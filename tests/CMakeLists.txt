find_package(GTest REQUIRED)
find_package(rapidcheck REQUIRED)
include(GoogleTest)

add_subdirectory(plugins)

# Tests are compiled far more often than they are run.
add_compile_options(-O0)
hambridge_define_precompiled(tests <gmock/gmock.h> <gtest/gtest.h> <rapidcheck.h>)
target_link_libraries(precompiled_tests PRIVATE GTest::gmock)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS unit/*.cpp)
add_executable(unit_tests ${sources})
set_target_properties(unit_tests PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
target_include_directories(unit_tests PRIVATE unit)
target_link_libraries(unit_tests PRIVATE
  hambridge_host hambridge_sim dvtext_core mqtt-bridge_core GTest::gmock GTest::gtest_main rapidcheck)
hambridge_speed_up(unit_tests tests)
gtest_discover_tests(unit_tests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} DISCOVERY_MODE PRE_TEST)

# Debian's own Python, which sees the packaged modules.
find_program(SYSTEM_PYTHON python3 HINTS /usr/bin REQUIRED)
function(hambridge_add_pytest name label)
  add_test(NAME ${name} COMMAND ${SYSTEM_PYTHON} -m pytest ${ARGN}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR})
  set_tests_properties(${name} PROPERTIES LABELS ${label} RUN_SERIAL ON TIMEOUT 1200
    ENVIRONMENT HAMBRIDGE_BUILD=${PROJECT_BINARY_DIR})
endfunction()

hambridge_add_pytest(end_to_end e2e e2e -n 4 -m "not alone")
hambridge_add_pytest(end_to_end_alone e2e e2e -m alone)
