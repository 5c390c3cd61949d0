#!/usr/bin/env bash
# Builds the clone in /root as an ordinary user, while the new Debian still has a network.
set -euo pipefail
cd /root
# shellcheck source=tests/fresh/common.sh
source common.sh

apt-get update -qq
make_volunteers_computer
mv hambridge /home/pi
chown -R pi: /home/pi
runuser --login pi --command 'hambridge/scripts/demo --once'
