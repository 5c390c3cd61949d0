hambridge_add_builtin(mqtt-bridge
  DRIVER plugin.cpp bridge.cpp broker_client.cpp mqtt_connection.cpp tls_context.cpp
  CORE contact_log.cpp discovery.cpp peer_events.cpp publish_window.cpp send_queue.cpp
    settings.cpp topics.cpp)
target_link_libraries(mqtt-bridge PRIVATE ${MOSQUITTO} OpenSSL::SSL)
