#pragma once

// Why TLS failed, asked of OpenSSL itself. Paho's error handler cannot be used: the library calls
// it through a pointer to an argument of `connect`, long after that has returned.

#include <optional>
#include <string>

#include "settings.hpp"

namespace hambridge::mqtt_bridge {

/// Call before the first connection.
void watch_tls_handshakes();

/// Why the last handshake on this thread failed, or "". It is given once.
std::string take_handshake_failure();

/// Loads the certificates and the key as Paho will, and says which will not do. Blocks.
std::optional<std::string> tls_file_problem(const settings& given);

}  // namespace hambridge::mqtt_bridge
