station: {callsign: N0CALL}
data_dir: "@WORK_DIR@/data"
plugins:
  feed: {type: tcp, host: 127.0.0.1, port: @FEED_PORT@}
  dv: {type: dvtext, link: feed}
  club:
    type: mqtt-bridge
    broker: "mqtt://127.0.0.1:@MQTT_PORT@"
    version: "${MQTT_VERSION}"
    prefix: dstar
    reconnect: 1s
