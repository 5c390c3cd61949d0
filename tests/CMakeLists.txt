add_subdirectory(fuzz)
add_subdirectory(plugins)
add_subdirectory(simulation)

foreach(bench IN ITEMS decoders saamfram_club saamfram_sessions)
  add_executable(${bench} bench/${bench}.cpp)
  set_target_properties(${bench} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  target_include_directories(${bench} PRIVATE unit)
  target_link_libraries(${bench} PRIVATE hambridge_sim saamfram_core)
  hambridge_speed_up(${bench} common)
endforeach()

add_subdirectory(unit)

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
hambridge_add_pytest(real_peers peers peers)
