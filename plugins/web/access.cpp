#include "access.hpp"

#include <algorithm>

#include "hambridge/endpoint.hpp"
#include "hambridge/text.hpp"

namespace hambridge::web {
namespace {

constexpr std::size_t shortest_token = 16;

bool is_loopback(const std::string& address) {
  return address.starts_with("127.") || address == "::1";
}

// In a time that does not tell how much of it was right.
bool is_same_secret(std::string_view given, std::string_view secret) {
  unsigned difference = given.size() == secret.size() ? 0 : 1;
  for (std::size_t i = 0; i < given.size(); ++i) {
    difference |= static_cast<unsigned char>(given[i] ^ secret[i % secret.size()]);
  }
  return difference == 0;
}

}  // namespace

access_rules::access_rules(const options& given)
    : token_(given.text_or("token", "")), hosts_(given.list("hosts")) {
  std::ranges::transform(hosts_, hosts_.begin(), lower);
}

std::optional<failure> access_rules::check_site(const http_request& asked) const {
  // Anybody can make a name lead to this computer, and their page would then count as ours.
  const auto host = lower(asked.header("host"));
  const auto named = parse_endpoint(host, 80);
  const auto address = named ? parse_listen_address(to_string(*named)) : named;
  const bool is_ours = address ? !token_.empty() || is_loopback(address->host)
                               : named && std::ranges::count(hosts_, named->host) > 0;
  if (!is_ours) {
    return failure{
        "forbidden",
        fmt::format("this gateway is not {}; if it is, add that name to 'hosts'", cite(host))};
  }
  if (token_.empty() &&
      (asked.headers.contains("forwarded") || asked.headers.contains("x-forwarded-for"))) {
    return failure{"forbidden", "a request through a proxy needs 'token' to be set"};
  }
  const auto origin = lower(asked.header("origin"));
  const auto site = asked.header("sec-fetch-site");
  const bool is_foreign = (asked.headers.contains("origin") && origin != "http://" + host &&
                           origin != "https://" + host) ||
                          site == "cross-site" || site == "same-site";
  // A link to the page is harmless.
  if (is_foreign && (asked.method != "GET" || asked.path != "/")) {
    return failure{"forbidden", "the request comes from another web site"};
  }
  return std::nullopt;
}

std::optional<failure> access_rules::check_token(const http_request& asked) const {
  constexpr std::string_view scheme = "bearer ";
  const auto given = asked.header("authorization");
  if (token_.empty() ||
      (lower(given).starts_with(scheme) && is_same_secret(given.substr(scheme.size()), token_))) {
    return std::nullopt;
  }
  return failure{"unauthorized", given.empty() ? "send the header 'Authorization: Bearer TOKEN'"
                                               : "the token is wrong"};
}

std::vector<option_problem> access_rules::check_options(const options& given,
                                                        const station_settings& /*station*/) {
  if (given.has("token")) {
    const auto token = given.text("token");
    if (token.size() < shortest_token ||
        !std::ranges::all_of(token, [](char c) { return is_printable_ascii(c) && c != ' '; })) {
      return {
          {"token",
           "write at least 16 ASCII characters without spaces; 'openssl rand -hex 16' makes one"}};
    }
    return {};
  }
  if (!is_loopback(parse_listen_address(given.text("listen"))->host)) {
    return {{"listen",
             "other computers could key the radio through this address; set 'token', or use "
             "127.0.0.1"}};
  }
  if (!given.list("hosts").empty()) {
    return {
        {"hosts", "it needs 'token' too, as other computers can reach the page by such a name"}};
  }
  return {};
}

}  // namespace hambridge::web
