#!/usr/bin/env bash
# Runs after package.sh: the cross-built unit tests, on the installed package's libhambridge.
set -euo pipefail
cd /root
# shellcheck source=tests/fresh/common.sh
source common.sh

get ./hambridge_*.deb
export LD_LIBRARY_PATH=/usr/lib/hambridge
ldd ./unit_tests | grep /usr/lib/hambridge/libhambridge.so
uname -m
cd source
seq 0 $(($(nproc) - 1)) |
  GTEST_TOTAL_SHARDS=$(nproc) xargs -P 0 -I{} env GTEST_SHARD_INDEX={} /root/unit_tests --gtest_brief=1
