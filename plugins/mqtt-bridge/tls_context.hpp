#pragma once

#include <openssl/types.h>

#include <memory>
#include <string>
#include <utility>

#include "settings.hpp"

namespace hambridge::mqtt_bridge {

/// OpenSSL, set up for the broker. libmosquitto's own set-up will not do: it is given an address,
/// and would check the certificate against that instead of the host name.
class tls_context {
 public:
  /// Reads the certificates and the key. Blocks.
  explicit tls_context(const settings& given);
  tls_context(const tls_context&) = delete;
  tls_context& operator=(const tls_context&) = delete;

  [[nodiscard]] SSL_CTX* get() const { return context_.get(); }
  /// Why a file will not do, or why the last handshake failed, or "". It is given once.
  std::string take_problem() { return std::exchange(problem_, {}); }

 private:
  [[nodiscard]] std::string load_files(const settings& given) const;
  static tls_context& of(const SSL* connection);
  static int check_certificate(int is_trusted, X509_STORE_CTX* chain);
  static void follow_handshake(const SSL* connection, int where, int outcome);

  std::string host_;
  std::string problem_;
  std::unique_ptr<SSL_CTX, void (*)(SSL_CTX*)> context_;
};

}  // namespace hambridge::mqtt_bridge
