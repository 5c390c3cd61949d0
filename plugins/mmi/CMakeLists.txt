hambridge_add_builtin(mmi
  DRIVER plugin.cpp
  CORE command_port.cpp library.cpp macro.cpp protocol.cpp runner.cpp)
