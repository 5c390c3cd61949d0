# The second site: a relay station for forms, which net control can use over MQTT.
station:
  callsign: N0BBB
  transmit: true

plugins:
  usb:   {type: serial, device: /dev/ttyUSB1}
  dv:    {type: dvtext, link: usb}
  modem: {type: fldigi}
  hf:    {type: saamfram, link: modem, groups: ["@CLUB"], pool: true, relay: true}
  club:
    type: mqtt-bridge
    broker: mqtts://mqtt.example.org:8883
    user: N0BBB
    password: "${MQTT_PASSWORD}"
    peers: [N0AAA, N0BBB, N0CCC]
    accept: ["hf/*", host/inhibit]
