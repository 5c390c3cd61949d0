#!/usr/bin/env bash
# Runs when the system that guides-setup.sh left has booted: every guide, with the installed programs.
set -euo pipefail
cd /opt/manual/tests
HOME=/root HAMBRIDGE_BUILD=/usr HAMBRIDGE_THROWAWAY_SYSTEM=yes python3 -m pytest -v --durations=0 \
  peers/test_guides.py fresh/test_on_the_air.py
touch /root/guides.passed
