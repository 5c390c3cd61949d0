# ICS forms to and from a group, through fldigi on this computer.
station:
  callsign: N0CALL
  transmit: true             # the gateway also acknowledges forms by itself

plugins:
  modem:
    type: fldigi
    mode: PSK500R            # Saam-Mail's default
    carrier_hz: 1500
    squelch: 50
    rsid: true               # follow a station that changes its mode
  hf:
    type: saamfram
    link: modem
    groups: ["@CLUB"]
  club:
    type: mqtt-bridge
    broker: mqtt://127.0.0.1:1883
    accept: [hf/*, host/inhibit]
