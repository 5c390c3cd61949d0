file(GLOB core CONFIGURE_DEPENDS codec/*.cpp forms/*.cpp session/*.cpp)
hambridge_add_builtin(saamfram
  DRIVER plugin.cpp
  CORE ${core} protocol.cpp receiving.cpp sending.cpp)
