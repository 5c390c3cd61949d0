hambridge_add_builtin(serial DRIVER plugin.cpp port.cpp paced_writer.cpp)
