# A relay station. What it hears on JS8Call or fldigi, it forwards where the recipient is heard.
# Automatic transmission and third-party traffic are subject to your local rules.
station:
  callsign: N0CALL
  transmit: true

plugins:
  js8call: {type: js8call}
  js8:     {type: saamfram, link: js8call, groups: ["@CLUB"], relay: true}
  fldigi:  {type: fldigi, mode: PSK500R}
  hf:      {type: saamfram, link: fldigi, groups: ["@CLUB"], relay: true}
  club:    {type: mqtt-bridge, broker: "mqtt://127.0.0.1", accept: ["*/list", "*/get", "*/delete"]}
