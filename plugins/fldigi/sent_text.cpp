#include "sent_text.hpp"

#include <algorithm>

#include "hambridge/text.hpp"

namespace hambridge::fldigi {

sent_text::sent_text(std::string_view text, time_point now) : expected_(text), keyed_at_(now) {
  std::erase_if(expected_, [](char c) { return !is_printable_ascii(c); });
}

void sent_text::hear(std::string_view reported, time_point now) {
  const auto before = sent_;
  for (const char c : reported) {
    sent_ += !is_whole() && c == expected_[sent_] ? 1 : 0;
  }
  if (before == 0) {
    sent_at_first_ = sent_;
    first_report_ = now;
  }
  last_report_ = sent_ > before ? now : last_report_;
}

std::optional<sent_text::speed> sent_text::speed_if_ended(time_point now) const {
  const auto time = elapsed(first_report_, last_report_);
  if (time < std::chrono::seconds(2)) {
    return std::nullopt;
  }
  const double rate = static_cast<double>(sent_ - sent_at_first_) / in_seconds(time);
  const duration characters(static_cast<std::int64_t>(1000 * static_cast<double>(sent_) / rate));
  return speed{rate, std::max(duration(), elapsed(keyed_at_, now) - characters)};
}

}  // namespace hambridge::fldigi
