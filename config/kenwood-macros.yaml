# A Kenwood on a serial port, controlled by MS-DMT macros.
station:
  callsign: N0CALL

plugins:
  usb:  {type: serial, device: /dev/ttyUSB0, baud: 9600}
  cat:  {type: mmi, link: usb, directory: macros/kenwood}
  club: {type: mqtt-bridge, broker: "mqtt://127.0.0.1:1883", accept: [cat/run, cat/ptt]}
