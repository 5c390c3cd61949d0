#include "hambridge/base64.hpp"

#include <boost/beast/core/detail/base64.hpp>

namespace hambridge {

namespace base64 = boost::beast::detail::base64;

std::string to_base64(std::string_view bytes) {
  std::string digits(base64::encoded_size(bytes.size()), '\0');
  base64::encode(digits.data(), bytes.data(), bytes.size());
  return digits;
}

std::optional<std::string> from_base64(std::string digits) {
  std::erase_if(digits, [](char c) { return c == '\n' || c == '\r' || c == ' '; });
  std::string bytes(base64::decoded_size(digits.size()) + 3, '\0');
  const auto [written, read] = base64::decode(bytes.data(), digits.data(), digits.size());
  bytes.resize(written);
  return digits.find_first_not_of('=', read) == std::string::npos ? std::optional(std::move(bytes))
                                                                  : std::nullopt;
}

}  // namespace hambridge
