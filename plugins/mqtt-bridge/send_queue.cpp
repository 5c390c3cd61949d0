#include "send_queue.hpp"

#include <algorithm>

namespace hambridge::mqtt_bridge {
namespace {

send_queue::tag tag_of(std::uint64_t token) {
  return static_cast<send_queue::tag>(token);
}

}  // namespace

std::size_t send_queue::set_limit(std::size_t granted) {
  const std::scoped_lock lock(mutex_);
  limit_ = std::clamp<std::size_t>(granted, 1, usual_limit);
  return limit_;
}

void send_queue::add(std::vector<outgoing> batch) {
  const std::scoped_lock lock(mutex_);
  for (auto& each : batch) {
    const auto place =
        each.is_urgent ? std::ranges::find(unsent_, false, &outgoing::is_urgent) : unsent_.end();
    unsent_.insert(place, std::move(each));
  }
}

void send_queue::drop_unsent() {
  const std::scoped_lock lock(mutex_);
  unsent_.clear();
}

// One thread drains at a time, which keeps the order. It starts only at half a window, so that
// Paho's sending thread is woken for several messages at once.
std::optional<outgoing> send_queue::take(bool is_first) {
  const std::scoped_lock lock(mutex_);
  const bool is_urgent = !unsent_.empty() && unsent_.front().is_urgent;
  if (is_first && (is_draining_ || (under_way_.size() > limit_ / 2 && !is_urgent))) {
    return std::nullopt;
  }
  is_draining_ = !unsent_.empty() && under_way_.size() < limit_;
  if (!is_draining_) {
    return std::nullopt;
  }
  auto next = std::move(unsent_.front());
  unsent_.pop_front();
  under_way_.push_back(next.token);
  return next;
}

std::optional<std::uint64_t> send_queue::answered(tag message) {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(under_way_, message, tag_of);
  if (found == under_way_.end()) {
    return std::nullopt;
  }
  const auto token = *found;
  under_way_.erase(found);
  ++gathered_;
  return token;
}

std::vector<std::uint64_t> send_queue::answered_up_to(tag message) {
  const std::scoped_lock lock(mutex_);
  const auto found = std::ranges::find(under_way_, message, tag_of);
  if (found == under_way_.end()) {
    return {};
  }
  std::vector<std::uint64_t> tokens(under_way_.begin(), std::next(found));
  under_way_.erase(under_way_.begin(), std::next(found));
  return tokens;
}

bool send_queue::may_answers_gather() {
  const std::scoped_lock lock(mutex_);
  if (unsent_.empty() || gathered_ >= most_gathered) {
    gathered_ = 0;
    return false;
  }
  return true;
}

}  // namespace hambridge::mqtt_bridge
