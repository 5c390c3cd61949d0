# A DV text such as "213 N0EOC Send 12 cots", addressed to us, goes out on HF as an ICS 213.
station:
  callsign: N0CALL
  transmit: true

plugins:
  usb:   {type: serial, device: /dev/ttyUSB1}
  dv:    {type: dvtext, link: usb}
  modem: {type: fldigi}
  hf:    {type: saamfram, link: modem, groups: ["@CLUB"]}

routes:
  - name: text-to-form
    from: dv/text
    match:
      to: N0CALL
      text: '213 +(?P<recipient>\w+) +(?P<message>.+)'
    to: hf/send
    with:
      recipients: ["{recipient|upper}"]
      form: ICS 213
      subject: "DV text from {from}"
      values:
        to: "{recipient|upper}"
        from: "{from}"
        message: "{message}"
