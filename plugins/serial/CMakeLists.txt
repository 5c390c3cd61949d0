hambridge_add_plugin(serial DRIVER plugin.cpp port.cpp paced_writer.cpp)
