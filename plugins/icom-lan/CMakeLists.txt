hambridge_add_plugin(icom-lan DRIVER plugin.cpp CORE client.cpp packet.cpp stream.cpp)
