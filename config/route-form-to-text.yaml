# A form of high priority that is heard on HF is announced as a DV text.
station:
  callsign: N0CALL
  transmit: true

plugins:
  usb:   {type: serial, device: /dev/ttyUSB1}
  dv:    {type: dvtext, link: usb}
  modem: {type: fldigi}
  hf:    {type: saamfram, link: modem, groups: ["@CLUB"]}

routes:
  - name: urgent-forms
    from: hf/form
    match: {priority: High}
    to: dv/send
    with: {text: "{form} from {from}: {subject|max:80}"}
