#pragma once

#include "config/settings.hpp"

namespace hambridge::host {

/// Where the systemd unit has its configuration.
inline constexpr const char* service_folder = "/etc/hambridge";

/// Reads and checks a configuration file. It loads the plugins named, but opens no device. The
/// error is every problem found, each as "file:line: message".
result<settings, std::vector<std::string>> load_configuration(const std::filesystem::path& file);

}  // namespace hambridge::host
