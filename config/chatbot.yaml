# A chatbot on an IC-705's LAN port: PING, HELP, TIME, HEARD, WHERE and MSG, and three more.
station:
  callsign: N0CALL
  transmit: true

plugins:
  lan: {type: icom-lan, host: ic-705.local, user: club, password: "${RADIO_PASSWORD}"}
  rig: {type: civ, link: lan}
  dv:  {type: dvtext, link: rig.dv}
  bot:
    type: bot
    listen: dv
    commands:
      NET: "Hello {from}, the net meets on Sundays at 1900 local time"
      FREQ:
        reply: "{rig.state.frequency_hz|divide:1000000} MHz {rig.state.mode}"
        help: Where this radio is tuned
      SYSTEM:
        program: [uname, -sm]    # gets the text as JSON on stdin; what it prints is sent
        timeout: 5s
