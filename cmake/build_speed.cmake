# What keeps the build short: shared precompiled headers, and one unit for each folder.

file(CONFIGURE OUTPUT ${PROJECT_BINARY_DIR}/empty.cpp CONTENT "")

set(HAMBRIDGE_COMMON_HEADERS
  <algorithm> <chrono> <deque> <filesystem> <functional> <map> <memory> <mutex> <optional> <set>
  <span> <string> <variant> <vector>
  <boost/describe.hpp> <boost/mp11.hpp> <fmt/format.h>
  <nlohmann/json.hpp>)

# Asio is compiled once, into libhambridge. With a copy in each plugin, error categories and
# "running in this thread" would differ from one shared library to the next.
add_library(hambridge_libraries INTERFACE)
target_link_libraries(hambridge_libraries INTERFACE
  Boost::headers fmt::fmt nlohmann_json::nlohmann_json Threads::Threads)
target_compile_definitions(hambridge_libraries INTERFACE
  BOOST_ASIO_SEPARATE_COMPILATION BOOST_ASIO_DYN_LINK BOOST_ASIO_NO_DEPRECATED _FILE_OFFSET_BITS=64)
target_compile_features(hambridge_libraries INTERFACE cxx_std_20)

function(hambridge_define_precompiled name)
  add_library(precompiled_${name} OBJECT ${PROJECT_BINARY_DIR}/empty.cpp)
  target_link_libraries(precompiled_${name} PRIVATE hambridge_libraries)
  target_precompile_headers(precompiled_${name} PRIVATE ${HAMBRIDGE_COMMON_HEADERS} ${ARGN})
endfunction()

# The sources of one folder are compiled as one unit. Each file would otherwise spend seconds on
# instantiating the same templates, which a precompiled header does not spare it.
function(hambridge_speed_up target header)
  set_target_properties(${target} PROPERTIES DEFINE_SYMBOL "" UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  target_precompile_headers(${target} REUSE_FROM precompiled_${header})
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source)
    cmake_path(GET source PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

hambridge_define_precompiled(common)
