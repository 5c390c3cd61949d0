# Plugins that misbehave on purpose, for the end-to-end tests.
foreach(type IN ITEMS faulty future stray)
  add_library(test_${type} MODULE ${type}.cpp)
  target_link_libraries(test_${type} PRIVATE hambridge::api)
  set_target_properties(test_${type} PROPERTIES
    PREFIX "" OUTPUT_NAME ${type} LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  hambridge_speed_up(test_${type} common)
endforeach()

# The tutorial's example, so that the compiler's warnings and the linter see it too.
add_executable(dice_example ${PROJECT_SOURCE_DIR}/examples/dice/dice.cpp
  ${PROJECT_SOURCE_DIR}/examples/dice/dice_test.cpp)
target_link_libraries(dice_example PRIVATE hambridge::api)
set_target_properties(dice_example PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
hambridge_speed_up(dice_example common)
set_source_files_properties(${PROJECT_SOURCE_DIR}/examples/dice/dice_test.cpp PROPERTIES
  UNITY_GROUP dice_test)
