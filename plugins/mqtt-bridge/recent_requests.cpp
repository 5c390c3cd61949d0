#include "recent_requests.hpp"

#include <algorithm>

namespace hambridge::mqtt_bridge {

constexpr const char* recent_key = "recent_requests";

recent_requests::recent_requests(scheduler& clock, store& saved, duration doubt)
    : clock_(clock), store_(saved), doubt_(doubt), timer_(clock) {
  for (const auto& digest : store_.get(recent_key).value_or(json::array())) {
    entries_.push_back({.digest = digest.get<std::uint64_t>(), .until = {}});
  }
}

void recent_requests::add(std::uint64_t digest) {
  if (entries_.size() >= capacity) {
    entries_.pop_front();
  }
  entries_.push_back({.digest = digest, .until = clock_.now() + doubt_});
  save();
  timer_.no_later_than(entries_.back().until, [this] { expire(); });
}

bool recent_requests::has(std::uint64_t digest) const {
  return std::ranges::count(entries_, digest, &entry::digest) > 0;
}

void recent_requests::expire() {
  if (std::erase_if(entries_, [this](const entry& each) { return each.until <= clock_.now(); }) >
      0) {
    save();
  }
  if (!entries_.empty()) {
    timer_.at(entries_.front().until, [this] { expire(); });
  }
}

void recent_requests::save() {
  std::vector<std::uint64_t> digests(entries_.size());
  std::ranges::transform(entries_, digests.begin(), &entry::digest);
  store_.put(recent_key, digests);
}

}  // namespace hambridge::mqtt_bridge
