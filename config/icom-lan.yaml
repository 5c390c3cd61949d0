# An IC-705 over Wi-Fi, with no cable: rig control, DV text and macros.
station:
  callsign: N0CALL

plugins:
  lan:  {type: icom-lan, host: ic-705.local, user: club, password: "${RADIO_PASSWORD}"}
  rig:  {type: civ, link: lan, allowed_frequencies: [14-14.35MHz, 144-146MHz]}
  dv:   {type: dvtext, link: rig.dv}
  cat:  {type: mmi, link: rig.cat, directory: macros/icom}
  club: {type: mqtt-bridge, broker: "mqtt://127.0.0.1:1883", accept: [rig/set, dv/send]}
