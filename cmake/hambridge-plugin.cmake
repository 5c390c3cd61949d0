# hambridge_add_plugin(TYPE files...)
#
# Builds the plugin TYPE.so as the target TYPE. A symbol that neither the plugin API nor the
# plugin's own libraries have fails the link, and not the gateway's start.
function(hambridge_add_plugin type)
  add_library(${type} MODULE ${ARGN})
  target_link_libraries(${type} PRIVATE hambridge::api)
  set_target_properties(${type} PROPERTIES PREFIX "")
  # A sanitizer's own symbols are in the program.
  if(NOT CMAKE_CXX_FLAGS MATCHES "-fsanitize")
    target_link_options(${type} PRIVATE LINKER:--no-undefined)
  endif()
endfunction()
