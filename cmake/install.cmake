# The components "program" and "kit". The folders are fixed below the prefix, as the program finds
# its plugins relative to itself.

include(CMakePackageConfigHelpers)

install(TARGETS hambridge hambridge-sim RUNTIME DESTINATION bin COMPONENT program)
install(TARGETS hambridge_api hambridge_libraries EXPORT hambridge-targets
  LIBRARY DESTINATION lib/hambridge COMPONENT program)
install(DIRECTORY config/ DESTINATION share/doc/hambridge/config COMPONENT program
  USE_SOURCE_PERMISSIONS PATTERN "demo*" EXCLUDE)

install(DIRECTORY plugin-api/include/ DESTINATION include COMPONENT kit)
install(DIRECTORY examples/ DESTINATION share/doc/hambridge/examples COMPONENT kit)
install(EXPORT hambridge-targets NAMESPACE hambridge:: DESTINATION lib/cmake/hambridge COMPONENT kit)
write_basic_package_version_file(hambridge-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/hambridge-config.cmake cmake/hambridge-plugin.cmake
  ${PROJECT_BINARY_DIR}/hambridge-config-version.cmake DESTINATION lib/cmake/hambridge COMPONENT kit)
