#include "send_queue.hpp"

#include <algorithm>

namespace hambridge::mqtt_bridge {

void send_queue::set_limit(std::size_t granted) {
  limit_ = std::clamp<std::size_t>(granted, 1, usual_limit);
}

void send_queue::add(std::vector<outgoing> batch) {
  std::ranges::move(batch, std::back_inserter(unsent_));
}

std::optional<outgoing> send_queue::take() {
  if (unsent_.empty() || under_way_.size() >= limit_) {
    return std::nullopt;
  }
  auto next = std::move(unsent_.front());
  unsent_.pop_front();
  return next;
}

std::optional<std::uint64_t> send_queue::answered(int packet_id) {
  const auto found = std::ranges::find(under_way_, packet_id, &packet::first);
  if (found == under_way_.end()) {
    return std::nullopt;
  }
  const auto token = found->second;
  under_way_.erase(found);
  return token;
}

std::size_t send_queue::answers_worth_waiting_for() const {
  // So few that a request, such as an inhibit, outweighs them and is read at once.
  constexpr std::size_t most = 10;
  return unsent_.empty() ? 0 : std::min(under_way_.size() / 2, most);
}

}  // namespace hambridge::mqtt_bridge
