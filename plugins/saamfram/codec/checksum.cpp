#include "codec/checksum.hpp"

#include <algorithm>
#include <boost/crc.hpp>

#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

template <unsigned Width, unsigned Polynomial>
std::string crc_of(std::string_view text) {
  boost::crc_optimal<Width, Polynomial, 0, 0, false, false> crc;
  crc.process_bytes(text.data(), text.size());
  std::string digits;
  for (unsigned shift = Width; shift > 0; shift -= 5) {
    digits += base36_digit(static_cast<int>(crc.checksum() >> (shift - 5) & 31U));
  }
  return digits;
}

}  // namespace

// The specification says 62 and 126. The stations on the air use 60 and 120.
std::string short_checksum(std::string_view text) {
  if (text.size() <= 60) {
    return crc_of<10, 0x247>(text);
  }
  return text.size() <= 120 ? crc_of<10, 0x327>(text) : crc_of<15, 0x4306>(text);
}

std::string message_checksum(std::string_view body) {
  return crc_of<20, 0xC1ACF>(body);
}

bool is_base32(std::string_view digits) {
  return std::ranges::all_of(digits, [](char c) { return is_digit(c) || (c >= 'A' && c <= 'V'); });
}

char base36_digit(int value) {
  return static_cast<char>(value < 10 ? '0' + value : 'A' + value - 10);
}

int base36_value(char digit) {
  if (is_digit(digit)) {
    return digit - '0';
  }
  return digit >= 'A' && digit <= 'Z' ? digit - 'A' + 10 : -1;
}

}  // namespace hambridge::saamfram
