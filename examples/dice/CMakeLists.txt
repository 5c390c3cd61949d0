cmake_minimum_required(VERSION 3.25)
project(dice LANGUAGES CXX)

find_package(hambridge REQUIRED)
hambridge_add_plugin(dice dice.cpp)

add_executable(dice_test dice_test.cpp dice.cpp)
target_link_libraries(dice_test PRIVATE hambridge::api)
