foreach(type IN ITEMS dvtext fldigi js8call mqtt-bridge saamfram serial tcp)
  add_subdirectory(${type})
endforeach()
