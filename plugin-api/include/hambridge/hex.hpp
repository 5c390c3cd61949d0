#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "hambridge/result.hpp"

namespace hambridge {

constexpr std::uint8_t byte_at(std::string_view bytes, std::size_t index) {
  return static_cast<std::uint8_t>(bytes.at(index));
}

/// "FE FE A4".
std::string to_hex(std::string_view bytes);

/// Reads pairs of hex digits, with or without blanks between the pairs.
result<std::string> parse_hex(std::string_view text);

}  // namespace hambridge
