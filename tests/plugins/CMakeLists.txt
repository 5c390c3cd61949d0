# Plugins that misbehave on purpose, for the end-to-end tests.
foreach(type IN ITEMS faulty future stray)
  add_library(test_${type} MODULE ${type}.cpp)
  target_link_libraries(test_${type} PRIVATE hambridge::api)
  set_target_properties(test_${type} PROPERTIES
    PREFIX "" OUTPUT_NAME ${type} LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  hambridge_speed_up(test_${type} common)
endforeach()
