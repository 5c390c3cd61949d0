hambridge_add_builtin(console
  DRIVER line_editor.cpp log_file.cpp plugin.cpp terminal.cpp
  LIBRARIES ${EDITLINE})
