#!/usr/bin/env bash
# Runs when the system that package.sh left has booted: readiness, reload, watchdog and hardening.
# shellcheck disable=SC2016
set -euo pipefail
cd /root
# shellcheck source=tests/fresh/common.sh
source common.sh
trap 'journalctl -u hambridge --no-pager | tail -n 20' ERR
config=/etc/hambridge/hambridge.yaml
logged() { [[ $(journalctl -u hambridge --no-pager) == *"$1"* ]]; }

systemctl is-active hambridge
systemd-analyze --man=no verify hambridge.service
systemd-analyze security hambridge.service --threshold=30 | tail -n 1

echo "It opens a port of the group dialout, and bridges both ways:"
plug_in_radio /usr/bin
await 'systemctl is-active --quiet mosquitto'
mosquitto_sub -h 127.0.0.1 -t 'hambridge/N0CALL/dv/text' >mqtt.log &
sed -i 's|/tmp/radio|/run/radio|; s|18831|1883|' $config
pid=$(systemctl show -P MainPID hambridge)
systemctl reload hambridge
await 'grep -m 1 from mqtt.log'
mosquitto_pub -h 127.0.0.1 -q 1 -t hambridge/N0CALL/dv/request/send -m '{"text": "Served"}'
await 'grep "^TX N0CALL > CQCQCQ: Served" radio.log'

hambridge doctor | grep "DV data arrives"

echo "A bad file fails the reload, and the gateway goes on:"
echo 'nonsense: 1' >>$config
systemctl reload hambridge && exit 1
[[ $(systemctl show -P MainPID hambridge) == "$pid" ]]
sed -i '$d' $config

echo "The watchdog replaces a gateway that hangs:"
mkdir /etc/systemd/system/hambridge.service.d
printf '[Service]\nWatchdogSec=3\nTimeoutAbortSec=1\n' >/etc/systemd/system/hambridge.service.d/quick.conf
systemctl daemon-reload
systemctl restart hambridge
sleep 7
logged 'Watchdog timeout' && exit 1
kill -STOP "$(systemctl show -P MainPID hambridge)"
await 'logged "Watchdog timeout" && [[ $(systemctl show -P NRestarts hambridge) == 1 ]]'
await 'systemctl is-active --quiet hambridge'
touch service.passed
