hambridge_add_builtin(mmi
  DRIVER plugin.cpp
  CORE cat_commands.cpp command_port.cpp gated_runner.cpp keying.cpp library.cpp macro.cpp
    protocol.cpp runner.cpp setup.cpp
  USES network rigs)
