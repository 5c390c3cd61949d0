#include "tls_context.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>

#include <system_error>

namespace hambridge::mqtt_bridge {
namespace {

std::string first_queued_reason() {
  const auto first = ERR_peek_error();
  if (ERR_SYSTEM_ERROR(first)) {
    return std::generic_category().message(ERR_GET_REASON(first));
  }
  const char* reason = ERR_reason_error_string(first);
  return reason == nullptr ? "" : reason;
}

bool is_address(const std::string& host) {
  in_addr unused{};
  return host.find(':') != std::string::npos || ::inet_pton(AF_INET, host.c_str(), &unused) == 1;
}

std::string explain_handshake(const SSL* connection, const std::string& host) {
  const auto verdict = SSL_get_verify_result(connection);
  if (verdict == X509_V_ERR_HOSTNAME_MISMATCH) {
    return fmt::format("TLS failed: its certificate is not issued for the host name '{}'", host);
  }
  auto reason = first_queued_reason();
  if (verdict != X509_V_OK) {
    reason += fmt::format(" ({})", X509_verify_cert_error_string(verdict));
  }
  return reason.empty() ? "" : "TLS failed: " + reason + "; check ca_file, cert_file and key_file";
}

}  // namespace

tls_context::tls_context(const settings& given)
    : host_(given.broker.address.host), context_(SSL_CTX_new(TLS_client_method()), SSL_CTX_free) {
  if (!context_) {
    problem_ = "TLS cannot be set up: " + first_queued_reason();
    return;
  }
  SSL_CTX_set_app_data(get(), this);
  SSL_CTX_set_options(get(), SSL_OP_NO_TLSv1 | SSL_OP_NO_TLSv1_1);
  SSL_CTX_set_verify(get(), SSL_VERIFY_PEER, check_certificate);
  SSL_CTX_set_info_callback(get(), follow_handshake);
  auto password = given.key_password;
  SSL_CTX_set_default_passwd_cb_userdata(get(), password.data());
  problem_ = load_files(given);
  SSL_CTX_set_default_passwd_cb_userdata(get(), nullptr);
}

std::string tls_context::load_files(const settings& given) const {
  const auto problem_with = [](const std::string& file, std::string_view advice) {
    return fmt::format("{} cannot be used ({}); check {}", file, first_queued_reason(), advice);
  };
  ERR_clear_error();
  if (given.ca_file.empty()) {
    SSL_CTX_set_default_verify_paths(get());
  } else if (SSL_CTX_load_verify_file(get(), given.ca_file.c_str()) != 1) {
    return problem_with(given.ca_file, "ca_file");
  }
  if (given.cert_file.empty()) {
    return "";
  }
  if (SSL_CTX_use_certificate_chain_file(get(), given.cert_file.c_str()) != 1) {
    return problem_with(given.cert_file, "cert_file");
  }
  const auto& key_file = given.key_file.empty() ? given.cert_file : given.key_file;
  if (SSL_CTX_use_PrivateKey_file(get(), key_file.c_str(), SSL_FILETYPE_PEM) != 1) {
    return problem_with(key_file, "key_file and key_password");
  }
  return "";
}

tls_context& tls_context::of(const SSL* connection) {
  return *static_cast<tls_context*>(SSL_CTX_get_app_data(SSL_get_SSL_CTX(connection)));
}

// As a name too where the host is an address: a club's own certificate often has it as its CN.
int tls_context::check_certificate(int is_trusted, X509_STORE_CTX* chain) {
  if (is_trusted == 0 || X509_STORE_CTX_get_error_depth(chain) > 0) {
    return is_trusted;
  }
  const auto* connection =
      static_cast<SSL*>(X509_STORE_CTX_get_ex_data(chain, SSL_get_ex_data_X509_STORE_CTX_idx()));
  const auto& host = of(connection).host_;
  X509* certificate = X509_STORE_CTX_get_current_cert(chain);
  if (X509_check_host(certificate, host.data(), host.size(), 0, nullptr) == 1 ||
      X509_check_ip_asc(certificate, host.c_str(), 0) == 1) {
    return 1;
  }
  X509_STORE_CTX_set_error(chain, X509_V_ERR_HOSTNAME_MISMATCH);
  return 0;
}

void tls_context::follow_handshake(const SSL* connection, int where, int /*outcome*/) {
  auto& self = of(connection);
  if (where == SSL_CB_HANDSHAKE_START) {
    // libmosquitto has put the address here. Hosted brokers choose their tenant by the name.
    SSL_set_tlsext_host_name(const_cast<SSL*>(connection),
                             is_address(self.host_) ? nullptr : self.host_.data());
  } else if (where == SSL_CB_CONNECT_EXIT) {
    // Now, as libmosquitto empties OpenSSL's queue of errors before it returns.
    self.problem_ = explain_handshake(connection, self.host_);
  }
}

}  // namespace hambridge::mqtt_bridge
