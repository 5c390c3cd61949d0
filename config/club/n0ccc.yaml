# The third site: it repeats DV texts to everybody that the other two hear, once.
station:
  callsign: N0CCC
  transmit: true

plugins:
  usb:   {type: serial, device: /dev/ttyUSB1}
  dv:    {type: dvtext, link: usb}
  modem: {type: fldigi}
  hf:    {type: saamfram, link: modem, groups: ["@CLUB"], pool: true}
  club:
    type: mqtt-bridge
    broker: mqtts://mqtt.example.org:8883
    user: N0CCC
    password: "${MQTT_PASSWORD}"
    peers: [N0AAA, N0BBB, N0CCC]

routes:
  - name: repeat
    from: [N0AAA/dv/text, N0BBB/dv/text]
    match: {to: CQCQCQ}
    to: dv/send
    with: {text: "{from}: {text}"}
