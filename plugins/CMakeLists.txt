add_subdirectory(dvtext)
add_subdirectory(mqtt-bridge)
add_subdirectory(serial)
add_subdirectory(tcp)
