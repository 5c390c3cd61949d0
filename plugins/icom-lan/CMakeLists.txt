hambridge_add_builtin(icom-lan DRIVER plugin.cpp CORE client.cpp packet.cpp stream.cpp)
