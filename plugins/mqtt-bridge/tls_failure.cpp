#include "tls_failure.hpp"

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/ssl.h>

#include <memory>
#include <system_error>
#include <utility>

namespace hambridge::mqtt_bridge {
namespace {

std::string& handshake_failure() {
  thread_local std::string reason;
  return reason;
}

std::string first_queued_reason() {
  const auto first = ERR_peek_error();
  if (ERR_SYSTEM_ERROR(first)) {
    return std::generic_category().message(ERR_GET_REASON(first));
  }
  const char* reason = ERR_reason_error_string(first);
  return reason == nullptr ? "" : reason;
}

// Paho empties OpenSSL's queue of errors before it reports a failed handshake.
void note_handshake(const SSL* connection, int where, int /*outcome*/) {
  if (where != SSL_CB_CONNECT_EXIT) {
    return;
  }
  const auto verdict = SSL_get_verify_result(connection);
  handshake_failure() = verdict == X509_V_OK ? first_queued_reason()
                                             : fmt::format("{} ({})", first_queued_reason(),
                                                           X509_verify_cert_error_string(verdict));
}

void watch_connection(void* connection, void* /*data*/, CRYPTO_EX_DATA* /*all*/, int /*index*/,
                      long /*number*/, void* /*pointer*/) {
  SSL_set_info_callback(static_cast<SSL*>(connection), note_handshake);
}

}  // namespace

// Paho does not show its connections, but OpenSSL tells the owner of an index of each new one.
void watch_tls_handshakes() {
  [[maybe_unused]] static const int index =
      SSL_get_ex_new_index(0, nullptr, watch_connection, nullptr, nullptr);
}

std::string take_handshake_failure() {
  return std::exchange(handshake_failure(), {});
}

std::optional<std::string> tls_file_problem(const settings& given) {
  const std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)> trial(SSL_CTX_new(TLS_client_method()),
                                                                SSL_CTX_free);
  if (!trial) {
    return std::nullopt;
  }
  auto password = given.key_password;
  SSL_CTX_set_default_passwd_cb_userdata(trial.get(), password.data());
  const auto& key_file = given.key_file.empty() ? given.cert_file : given.key_file;
  const auto problem_with = [](const std::string& file, std::string_view advice) {
    return fmt::format("{} cannot be used ({}); check {}", file, first_queued_reason(), advice);
  };
  ERR_clear_error();
  if (!given.ca_file.empty() && SSL_CTX_load_verify_file(trial.get(), given.ca_file.c_str()) != 1) {
    return problem_with(given.ca_file, "ca_file");
  }
  if (given.cert_file.empty()) {
    return std::nullopt;
  }
  if (SSL_CTX_use_certificate_chain_file(trial.get(), given.cert_file.c_str()) != 1) {
    return problem_with(given.cert_file, "cert_file");
  }
  if (SSL_CTX_use_PrivateKey_file(trial.get(), key_file.c_str(), SSL_FILETYPE_PEM) != 1) {
    return problem_with(key_file, "key_file and key_password");
  }
  return std::nullopt;
}

}  // namespace hambridge::mqtt_bridge
