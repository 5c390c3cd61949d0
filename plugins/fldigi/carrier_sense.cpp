#include "carrier_sense.hpp"

#include <algorithm>
#include <utility>

namespace hambridge::fldigi {

void carrier_sense::start(const link_traits& mode, time_point now) {
  mode_ = mode;
  clear_at_ = std::max(clear_at_, now + std::chrono::seconds(1));
}

bool carrier_sense::hear(bool has_text, bool is_strong, time_point now) {
  // The 8PSK modes report a perfect signal on digital silence, so a signal must also yield text.
  constexpr duration least_wait{3000};
  const auto lag = std::max(duration(), mode_.decoding_lag);
  if (is_strong && !was_strong_) {
    text_due_ = now + std::max(least_wait, mode_.overhead + lag);
  }
  if (is_strong && has_text) {
    text_due_ = now + std::max(least_wait, mode_.longest_pause);
  }
  was_strong_ = is_strong;
  const bool had_signal = std::exchange(has_signal_, is_strong && now < text_due_);
  if (has_text && (has_signal_ || had_signal)) {
    clear_at_ = now + mode_.turnaround;
  }
  if (has_signal_ || had_signal) {
    ends_at_ = now + lag;
  }
  const bool has_ended = !has_signal_ && ends_at_ && now >= *ends_at_;
  if (has_ended) {
    ends_at_.reset();
  }
  return has_ended;
}

}  // namespace hambridge::fldigi
