# Read and type DV text in the terminal, with a log.
station:
  callsign: N0CALL
  transmit: true

plugins:
  usb: {type: serial, device: /dev/ttyUSB1, baud: 9600}
  dv:  {type: dvtext, link: usb}
  tty: {type: console, listen: dv, to: CQCQCQ, log: dv-text.log}
