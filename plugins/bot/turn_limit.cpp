#include "turn_limit.hpp"

#include <algorithm>

namespace hambridge::bot {

bool turn_limit::take(const std::string& sender, const std::string& words, time_point now,
                      int most_alike) {
  std::erase_if(runs_, [&](const auto& each) { return now - each.second.last >= pause_; });
  if (runs_.size() >= max_senders && !runs_.contains(sender)) {
    return false;
  }
  run& so_far = runs_[sender];
  const auto digest = std::hash<std::string>()(words);
  if (so_far.answered.size() >= most_ ||
      std::ranges::count(so_far.answered, digest) >= most_alike) {
    return false;
  }
  so_far.answered.push_back(digest);
  so_far.last = now;
  return true;
}

void turn_limit::touch(const std::string& sender, time_point now) {
  if (const auto found = runs_.find(sender); found != runs_.end()) {
    found->second.last = now;
  }
}

}  // namespace hambridge::bot
