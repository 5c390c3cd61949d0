# The first of three sites: it only listens, and lends its ears to the others.
station:
  callsign: N0AAA
  transmit: false

plugins:
  usb:   {type: serial, device: /dev/ttyUSB1}
  dv:    {type: dvtext, link: usb}
  modem: {type: fldigi}
  hf:    {type: saamfram, link: modem, groups: ["@CLUB"], pool: true}
  club:
    type: mqtt-bridge
    broker: mqtts://mqtt.example.org:8883
    user: N0AAA
    password: "${MQTT_PASSWORD}"
    peers: [N0AAA, N0BBB, N0CCC]
