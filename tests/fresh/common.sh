# shellcheck shell=bash
get() { apt-get install -y -qq --no-install-recommends "$@" >/dev/null; }

await() {
  for _ in {1..300}; do
    eval "$1" && return
    sleep 0.2
  done
  echo "waited a minute for: $1"
  tail ./*.log
  exit 1
}

# With systemd, and the user pi, who may use sudo.
make_volunteers_computer() {
  get systemd systemd-sysv dbus sudo ca-certificates
  useradd --create-home --shell /bin/bash --groups dialout pi
  echo 'pi ALL=(ALL) NOPASSWD: ALL' >/etc/sudoers.d/pi
  cp /root/proof@.service /etc/systemd/system
}

# plug_in_radio FOLDER: its simulator as /run/radio, with a USB port's group and permissions.
plug_in_radio() {
  "$1/hambridge-sim" dstar --link /run/radio --interval 1s >radio.log &
  await '[[ -e /run/radio ]]'
  chgrp dialout "$(readlink /run/radio)"
  chmod 660 "$(readlink /run/radio)"
}
