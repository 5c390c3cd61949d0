#pragma once

#include <boost/asio/ssl/context.hpp>
#include <memory>
#include <string>

#include "settings.hpp"

namespace hambridge::mqtt_bridge {

using tls_context = std::shared_ptr<boost::asio::ssl::context>;

/// Reads the certificates and the key. Blocks.
result<tls_context> load_tls_files(const settings& given);

/// Announces the host to the broker, and takes only a certificate that is issued for it. `host`
/// must outlive the connection.
void expect_host(SSL* connection, const std::string& host);

/// Why TLS failed, or "" if the error is not one of TLS.
std::string explain_tls_failure(const SSL* connection, boost::system::error_code error,
                                const std::string& host);

}  // namespace hambridge::mqtt_bridge
