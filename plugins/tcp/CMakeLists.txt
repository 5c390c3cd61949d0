hambridge_add_builtin(tcp DRIVER plugin.cpp)
