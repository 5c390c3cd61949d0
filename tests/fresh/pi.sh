#!/usr/bin/env bash
# Runs inside a new ARM Debian, which is both computers of install.md's "For a Raspberry Pi".
# /root/pc holds that section, and the package where its first command left it.
set -euo pipefail
cd /root
# shellcheck source=tests/fresh/common.sh
source common.sh

apt-get update -qq
get openssh-client openssh-server sudo
# qemu-user ignores the set-user-id bit that sudo needs, so this pi is root by another name.
useradd --create-home --shell /bin/bash --non-unique --uid 0 --password '*' pi
mkdir -p .ssh /home/pi/.ssh /run/sshd
ssh-keygen -q -t ed25519 -N '' -f .ssh/id_ed25519
cp .ssh/id_ed25519.pub /home/pi/.ssh/authorized_keys
printf 'ProxyCommand /usr/sbin/sshd -i\nStrictHostKeyChecking accept-new\n' >.ssh/config

(cd pc && bash -exc "$(grep '^scp ' section.md)")
# shellcheck disable=SC2016
on_the_pi=$(sed -n 's/^On the Pi, run `\([^`]*\)`.*/\1/p' pc/section.md)
# shellcheck disable=SC2029
ssh pi@raspberrypi.local "${on_the_pi:?}" <<<y
ssh pi@raspberrypi.local 'uname -m && hambridge --version && curl --version' | tee installed.log
grep -qx aarch64 installed.log
