# D-STAR texts and positions to a broker on this computer. It never transmits.
station:
  callsign: N0CALL

plugins:
  usb:
    type: serial
    device: /dev/ttyUSB1     # better: the name in /dev/serial/by-id, which survives replugging
    baud: 9600
  dv:
    type: dvtext
    link: usb
  club:
    type: mqtt-bridge
    broker: mqtt://127.0.0.1:1883
