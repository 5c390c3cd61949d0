hambridge_add_plugin(js8call DRIVER plugin.cpp CORE channels.cpp session.cpp)
