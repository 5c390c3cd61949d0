# What scripts/demo runs: a simulated radio and a private broker. The script sets the variables.
station:
  callsign: N0CALL
  transmit: true
data_dir: "${DEMO_FOLDER}/data"
plugins:
  usb:  {type: serial, device: "${DEMO_FOLDER}/radio", baud: 9600}
  dv:   {type: dvtext, link: usb}
  club: {type: mqtt-bridge, broker: "mqtt://127.0.0.1:${DEMO_PORT}", accept: ["*/*"]}
