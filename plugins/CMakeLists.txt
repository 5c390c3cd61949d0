foreach(type IN ITEMS civ dvtext fldigi icom-lan js8call mmi mqtt-bridge saamfram serial tcp)
  add_subdirectory(${type})
endforeach()
