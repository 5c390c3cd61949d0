#!/usr/bin/env bash
# Makes a volunteer's computer of a new Debian, with the package in /root and the tests in /opt/manual.
set -euo pipefail
cd /root
# shellcheck source=tests/fresh/common.sh
source common.sh

apt-get update -qq
make_volunteers_computer
get ./hambridge_*.deb curl
get chromium direwolf fldigi fonts-dejavu-core iproute2 js8call mosquitto mosquitto-clients nodejs \
  openssh-server openssl pat pulseaudio pulseaudio-utils python3-paho-mqtt python3-pytest xvfb
# A reader opens the manual as it was installed, so no page may be missing or compressed.
ln -s /usr/share/doc/hambridge/{docs,config,CONTRIBUTING.md} /opt/manual
