# The other station in scripts/demo, which sends a form over the simulated channel.
station:
  callsign: N0AAA
  transmit: true
data_dir: "${DEMO_FOLDER}/field-data"
plugins:
  air:  {type: tcp, port: "${DEMO_CHANNEL}"}
  hf:   {type: saamfram, link: air, groups: ["@CLUB"], fragment_size: 40}
  club: {type: mqtt-bridge, broker: "mqtt://127.0.0.1:${DEMO_PORT}", accept: ["hf/*"]}
