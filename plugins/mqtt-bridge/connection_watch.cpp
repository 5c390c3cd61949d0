#include "connection_watch.hpp"

#include <algorithm>

#include "send_queue.hpp"

namespace hambridge::mqtt_bridge {
namespace {

constexpr duration shortest_stall{20};
constexpr int most_doublings = 10;

}  // namespace

void connection_watch::asked(std::size_t count, time_point now) {
  waiting_since_ = unanswered_ == 0 ? now : waiting_since_;
  unanswered_ += count;
}

void connection_watch::answered() {
  unanswered_ -= std::min<std::size_t>(unanswered_, 1);
  nudges_ = 0;
}

void connection_watch::nudged(time_point now) {
  last_nudged_ = now;
  nudges_ = std::min(nudges_ + 1, most_doublings);
}

int connection_watch::bytes_worth_waking_for() const {
  constexpr std::size_t answer_bytes = 4;
  // So few that a request, such as an inhibit, outweighs them and is read at once.
  constexpr std::size_t most_answers = 10;
  // Some have been answered already, and Paho's thread has yet to tell us.
  const bool is_backlog = unanswered_ > send_queue::most_gathered + 2 * answers_due_;
  const auto answers = is_backlog && nudges_ == 0 ? std::min(answers_due_, most_answers) : 0;
  return static_cast<int>(std::max<std::size_t>(answers * answer_bytes, 1));
}

time_point connection_watch::nudge_due(const traffic_times& seen) const {
  // After Paho's own ping would have gone, and before a broker gives up at one and a half.
  const time_point for_life =
      std::max(std::min(seen.last_sent, seen.last_heard), last_nudged_) + keep_alive_ * 5 / 4;
  if (unanswered_ == 0) {
    return for_life;
  }
  // Longer after each nudge, so that a slow link is not made slower.
  const auto stall = std::max(shortest_stall, 4 * seen.round_trip.value_or(duration()));
  return std::min<time_point>(
      for_life, std::max({seen.last_heard, waiting_since_, last_nudged_}) + stall * (1 << nudges_));
}

}  // namespace hambridge::mqtt_bridge
