#pragma once

// SAAMFRAM's four CRCs: most significant bit first, from zero, written in base 32 (0-9, A-V).

#include <string>
#include <string_view>

namespace hambridge::saamfram {

inline constexpr std::size_t message_checksum_length = 4;

/// Of a fragment or a pre-message: two digits up to 120 characters, and three beyond.
std::string short_checksum(std::string_view text);
std::string message_checksum(std::string_view body);

bool is_base32(std::string_view digits);

/// 0-9 and A-Z. The value is -1 for any other character.
char base36_digit(int value);
int base36_value(char digit);

}  // namespace hambridge::saamfram
