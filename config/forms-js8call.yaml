# ICS forms to and from a group, through JS8Call on this computer.
station:
  callsign: N0CALL           # the same as in JS8Call
  transmit: true

gate:                        # JS8 is slow: at Normal speed, 200 characters take five minutes
  airtime_budget: 30m
  longest_transmission: 10m

plugins:
  modem: {type: js8call}
  hf:    {type: saamfram, link: modem, groups: ["@CLUB"]}
  club:  {type: mqtt-bridge, broker: "mqtt://127.0.0.1:1883", accept: [hf/*, host/inhibit]}
