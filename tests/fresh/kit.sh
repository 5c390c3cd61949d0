#!/usr/bin/env bash
# Runs after package.sh: the plugin kit builds its example.
set -euo pipefail
cd /root
# shellcheck source=tests/fresh/common.sh
source common.sh

get ./hambridge_*.deb ./hambridge-dev_*.deb cmake g++ make
cmake -S /usr/share/doc/hambridge/examples/dice -B dice >/dev/null
cmake --build dice --target dice
hambridge plugins dice --plugin-path dice | grep roll

# For service.sh.
get systemd
cp proof@.service /etc/systemd/system
