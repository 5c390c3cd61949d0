#include "early_responses.hpp"

namespace hambridge::mqtt_bridge {

void early_responses::add(const record_ptr& response) {
  if (open_.size() < max_open) {
    open_.emplace(response->sequence, entry{.response = response});
  }
}

record_ptr early_responses::take() {
  for (auto& [sequence, each] : open_) {
    if (!each.is_sent) {
      each.is_sent = true;
      ++each.tries;
      return each.response;
    }
  }
  return nullptr;
}

void early_responses::answered(std::int64_t sequence, bool was_taken) {
  if (open_.erase(sequence) > 0 && was_taken) {
    published_.insert(sequence);
  }
  if (published_.size() > max_published) {
    published_.erase(published_.begin());
  }
}

// Once more, and then in its turn: it may be what the broker hangs up on.
void early_responses::connection_lost() {
  std::erase_if(open_, [](const auto& each) { return each.second.tries > 1; });
  for (auto& [sequence, each] : open_) {
    each.is_sent = false;
  }
}

early_responses::progress early_responses::reach(std::int64_t sequence) {
  if (const auto found = open_.find(sequence); found != open_.end() && found->second.is_sent) {
    return progress::under_way;
  }
  open_.erase(sequence);
  return published_.erase(sequence) > 0 ? progress::published : progress::not_sent;
}

}  // namespace hambridge::mqtt_bridge
