#pragma once

#include <map>
#include <string>

#include "hambridge/result.hpp"

namespace hambridge::host {

/// Reads the dvtextmonitor.ini of JA1XPM's DV text monitor: COM, SPEED, MY and UR, by those keys.
result<std::map<std::string, std::string>> read_monitor_ini(const std::string& file);

}  // namespace hambridge::host
