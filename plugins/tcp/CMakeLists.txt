hambridge_add_plugin(tcp DRIVER plugin.cpp)
