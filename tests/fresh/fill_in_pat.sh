#!/bin/sh
# The editor that `pat-winlink configure` opens. It also switches off Pat's calls home.
sed -i 's/"mycall": ""/"mycall": "N0CALL"/; s/"locator": ""/"locator": "AA00aa"/
  s/"version_reporting_disabled": false/"version_reporting_disabled": true/' "$1"
