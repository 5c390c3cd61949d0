# "QSY 7074" from a listed station tunes the HF rig, in kHz, and "RUN 20M_USB" runs that macro.
#
# A callsign on the air proves nothing: anybody can send as N0AAA. Allow only what you would let
# a stranger do.
station:
  callsign: N0CALL

plugins:
  usb:  {type: serial, device: /dev/ttyUSB1}
  dv:   {type: dvtext, link: usb}
  cable: {type: serial, device: /dev/ttyUSB0, baud: 115200}
  rig:  {type: civ, link: cable, allowed_frequencies: [7-7.2MHz, 14-14.35MHz]}
  cat:  {type: mmi, link: rig.cat, directory: macros/icom}

routes:
  - name: tune
    from: dv/text
    match:
      from: [N0AAA, N0BBB]
      to: N0CALL
      text: '(?i)QSY +(?P<khz>\d+(\.\d{1,3})?)'
    to: rig/set
    with: {frequency_hz: "{khz|times:1000}"}

  - name: macro
    from: dv/text
    match:
      from: [N0AAA, N0BBB]
      to: N0CALL
      text: '(?i)RUN +(?P<macro>20M_USB|2M_DV)'    # by name: a macro can key the radio
    to: cat/run
    with: {macro: "{macro}"}
