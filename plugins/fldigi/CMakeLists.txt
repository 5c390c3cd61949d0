hambridge_add_builtin(fldigi
  DRIVER plugin.cpp http_channel.cpp
  CORE modem.cpp modes.cpp xmlrpc.cpp
  LIBRARIES pugixml::pugixml)
