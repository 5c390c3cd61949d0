#include "send_queue.hpp"

#include <algorithm>

namespace hambridge::mqtt_bridge {

void send_queue::set_limit(std::size_t granted) {
  const std::scoped_lock lock(mutex_);
  limit_ = std::clamp<std::size_t>(granted, 1, usual_limit);
}

void send_queue::add(std::vector<outgoing> batch) {
  const std::scoped_lock lock(mutex_);
  std::ranges::move(batch, std::back_inserter(unsent_));
}

void send_queue::drop_unsent() {
  const std::scoped_lock lock(mutex_);
  unsent_.clear();
}

bool send_queue::answered() {
  const std::scoped_lock lock(mutex_);
  in_flight_ -= in_flight_ > 0 ? 1 : 0;
  return ++answers_ % (publish_window::capacity / 4) == 0;
}

bool send_queue::is_backed_up() {
  const std::scoped_lock lock(mutex_);
  return !unsent_.empty();
}

// One thread drains at a time, which keeps the order. It starts only at half a window, so that
// Paho's sending thread is woken for several messages at once.
std::optional<outgoing> send_queue::take(bool first) {
  const std::scoped_lock lock(mutex_);
  if (first && (draining_ || in_flight_ > limit_ / 2)) {
    return std::nullopt;
  }
  draining_ = !unsent_.empty() && in_flight_ < limit_;
  if (!draining_) {
    return std::nullopt;
  }
  ++in_flight_;
  auto next = std::move(unsent_.front());
  unsent_.pop_front();
  return next;
}

}  // namespace hambridge::mqtt_bridge
