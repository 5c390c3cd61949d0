hambridge_add_builtin(mqtt-bridge
  DRIVER plugin.cpp bridge.cpp broker_client.cpp no_delay.cpp tls_failure.cpp
  CORE contact_log.cpp discovery.cpp peer_events.cpp publish_window.cpp send_queue.cpp
    settings.cpp topics.cpp)
target_link_libraries(mqtt-bridge PRIVATE ${PAHO_CPP} ${PAHO_C_TLS} OpenSSL::SSL)
