# D-STAR text both ways, through a club's broker on the internet.
station:
  callsign: N0CALL
  transmit: true             # whoever may publish to dv/request/send now keys your radio

data_dir: data               # relative paths start at this file

gate:
  airtime_budget: 10m        # in any hour
  longest_transmission: 30s

plugins:
  usb:
    type: serial
    device: /dev/ttyUSB1
    baud: 9600
  dv:
    type: dvtext
    link: usb
    to: CQCQCQ
  club:
    type: mqtt-bridge
    broker: mqtts://mqtt.example.org:8883
    user: n0call
    password: "${MQTT_PASSWORD}"     # or "${file:mqtt-password.txt}"
    publish: [dv/text, host/*]       # not the members' positions
    accept: [dv/send, host/inhibit]
