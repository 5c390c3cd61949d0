# A radio on a serial-to-network server such as ser2net in raw mode, and an MQTT 3.1.1 broker.
station:
  callsign: N0CALL

plugins:
  shack: {type: tcp, host: 127.0.0.1, port: 4001}
  dv:    {type: dvtext, link: shack}
  club:  {type: mqtt-bridge, broker: "mqtt://127.0.0.1:1883", version: 3.1.1}
