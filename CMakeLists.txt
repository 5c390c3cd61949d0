cmake_minimum_required(VERSION 3.25)
project(hambridge VERSION 0.1.0 LANGUAGES CXX)

option(HAMBRIDGE_TESTS "Build the tests" ON)

include(cmake/toolchain.cmake)
include(cmake/dependencies.cmake)
include(cmake/build_speed.cmake)
include(cmake/plugin.cmake)

add_subdirectory(plugin-api)
add_subdirectory(host)
add_subdirectory(plugins)
add_subdirectory(sim)
include(cmake/install.cmake)

if(HAMBRIDGE_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
