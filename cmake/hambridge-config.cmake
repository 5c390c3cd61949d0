# find_package(hambridge): the target hambridge::api, and the function hambridge_add_plugin.

include(CMakeFindDependencyMacro)
find_dependency(Threads)
find_dependency(Boost 1.81)
find_dependency(fmt)
find_dependency(nlohmann_json 3.11)

include(${CMAKE_CURRENT_LIST_DIR}/hambridge-targets.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/hambridge-plugin.cmake)
