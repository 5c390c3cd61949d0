file(GLOB sources CONFIGURE_DEPENDS src/*/*.cpp)
add_library(hambridge_api SHARED ${sources})
add_library(hambridge::api ALIAS hambridge_api)
set_target_properties(hambridge_api PROPERTIES OUTPUT_NAME hambridge EXPORT_NAME api INSTALL_RPATH "")
target_include_directories(hambridge_api PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_link_libraries(hambridge_api PUBLIC hambridge_libraries)
hambridge_speed_up(hambridge_api common)
