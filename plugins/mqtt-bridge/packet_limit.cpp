#include "packet_limit.hpp"

#include <algorithm>

namespace hambridge::mqtt_bridge {

std::string_view packet_limit::pass(std::string_view bytes) {
  passed_.clear();
  while (!bytes.empty()) {
    std::size_t taken = 1;
    if (to_pass_ > 0) {
      taken = std::min(to_pass_, bytes.size());
      passed_ += bytes.substr(0, taken);
      to_pass_ -= taken;
    } else if (to_drop_ > 0) {
      taken = std::min(to_drop_, bytes.size());
      to_drop_ -= taken;
    } else {
      take_header_byte(bytes.front());
    }
    bytes.remove_prefix(taken);
  }
  return passed_;
}

void packet_limit::take_header_byte(char byte) {
  constexpr std::size_t longest_header = 5;
  constexpr std::size_t more = 0x80;
  const std::size_t value = static_cast<unsigned char>(byte);
  header_ += byte;
  if (header_.size() == 1) {
    length_ = 0;
    return;
  }
  length_ |= value % more << 7 * (header_.size() - 2);
  if (value >= more && header_.size() < longest_header) {
    return;
  }
  to_pass_ = std::min(length_, longest_);
  to_drop_ = length_ - to_pass_;
  passed_ += header_.front();
  auto rest = to_pass_;
  for (; rest >= more; rest /= more) {
    passed_ += static_cast<char>(rest % more + more);
  }
  passed_ += static_cast<char>(rest);
  header_.clear();
}

}  // namespace hambridge::mqtt_bridge
