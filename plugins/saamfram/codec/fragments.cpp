#include "codec/fragments.hpp"

#include <fmt/format.h>

#include <array>

#include "codec/checksum.hpp"

namespace hambridge::saamfram {

std::vector<std::string> cut_body(std::string_view body, int size, wire_format format) {
  const std::string checksum = message_checksum(body);
  const std::string whole = std::string(body) + (format == wire_format::general ? checksum : "");
  std::vector<std::string> pieces;
  for (std::size_t at = 0; at < whole.size(); at += static_cast<std::size_t>(size)) {
    pieces.push_back(whole.substr(at, static_cast<std::size_t>(size)));
  }
  if (format == wire_format::js8) {
    pieces.push_back(checksum);
  }
  return pieces;
}

std::string tagged(const std::vector<std::string>& pieces, std::size_t index, wire_format format) {
  const auto& text = pieces.at(index);
  if (format == wire_format::js8) {
    return fmt::format("[{}{}", base36_digit(static_cast<int>(index)), text);
  }
  return fmt::format("[F{},{}]{}[{}]", index + 1, pieces.size(), text, short_checksum(text));
}

std::vector<std::size_t> sending_order(std::size_t count, std::size_t repeat_first,
                                       std::size_t copies) {
  std::vector<std::size_t> order;
  for (std::size_t i = 0; i < count; ++i) {
    const std::array interlaced{i, count - 1 - i, (i + count / 3) % count,
                                (i + 2 * count / 3) % count};
    order.insert(order.end(), interlaced.begin(),
                 interlaced.begin() + std::min(copies, interlaced.size()));
  }
  repeat_first = std::min(repeat_first, count);
  const auto length = order.size();
  for (auto i = repeat_first; i > 0; --i) {
    const auto place = length / 2 + (length - length / 2) * i / (repeat_first + 1);
    order.insert(order.begin() + static_cast<std::ptrdiff_t>(place), i - 1);
  }
  return order;
}

}  // namespace hambridge::saamfram
