#!/usr/bin/env bash
# Runs when the system that prefix-setup.sh left has booted: install.md's "Another prefix".
# shellcheck disable=SC2016
set -euo pipefail
cd /root
# shellcheck source=tests/fresh/common.sh
source common.sh
trap 'journalctl -u hambridge --no-pager | tail -n 20' ERR
as_pi() { runuser --login pi --command "set -ex; cd hambridge; $1"; }

as_pi "$(sed -n '/^## Another prefix/,$p' /home/pi/hambridge/docs/guides/install.md |
  sed -n '/^```sh/,/^```$/{/^```/!p}')"

echo "It needs nothing of the source, and the service opens a port of the group dialout:"
rm -r /home/pi/hambridge/*
plug_in_radio /usr/local/bin
as_pi 'sudo hambridge init -c /etc/hambridge/hambridge.yaml --callsign N0CALL --device /run/radio \
  --no-console --yes
  sudo hambridge doctor --listen 4s
  sudo systemctl enable --now hambridge'
await 'as_pi "sudo hambridge history --type text" 2>/dev/null | grep from'
as_pi 'sudo hambridge doctor' | grep 'The gateway is running'
touch prefix.passed
