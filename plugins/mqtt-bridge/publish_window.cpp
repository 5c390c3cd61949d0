#include "publish_window.hpp"

#include <algorithm>
#include <utility>

namespace hambridge::mqtt_bridge {

void publish_window::reset() {
  entries_.clear();
  in_flight_ = refused_count_ = 0;
}

const outgoing* publish_window::refused() const {
  return refused_count_ == 0 ? nullptr
                             : &std::ranges::find(entries_, true, &entry::was_refused)->message;
}

const outgoing* publish_window::find(std::uint64_t token) const {
  const auto found = std::ranges::find(entries_, token, &entry::token);
  return found != entries_.end() && found->in_flight ? &found->message : nullptr;
}

std::vector<outgoing> publish_window::unanswered() const {
  std::vector<outgoing> all;
  for (const auto& each : entries_) {
    if (each.in_flight) {
      all.push_back(each.message);
    }
  }
  return all;
}

outgoing publish_window::add(outgoing message) {
  message.token = ++last_token_;
  ++in_flight_;
  return entries_.emplace_back(entry{.message = std::move(message)}).message;
}

void publish_window::skip(std::int64_t sequence) {
  note_done(entries_.end(), sequence);
}

bool publish_window::acknowledge(std::uint64_t token) {
  const auto found = std::ranges::find(entries_, token, &entry::token);
  if (found == entries_.end() || !found->in_flight) {
    return false;
  }
  --in_flight_;
  refused_count_ -= found->was_refused ? 1 : 0;
  const bool is_journalled = found->message.sequence != 0;
  if (is_journalled) {
    note_done(found, found->message.sequence);
  }
  entries_.erase(found);
  return is_journalled;
}

// The cursor may not pass an open message, so the nearest one before carries the number on.
void publish_window::note_done(const std::deque<entry>::iterator& place, std::int64_t sequence) {
  const auto before = std::find_if(std::make_reverse_iterator(place), entries_.rend(),
                                   [](const entry& e) { return e.message.sequence != 0; });
  if (before == entries_.rend()) {
    progress_ = sequence;
  } else {
    before->message.sequence = sequence;
  }
}

void publish_window::refuse(std::uint64_t token) {
  const auto found = std::ranges::find(entries_, token, &entry::token);
  if (found == entries_.end() || !found->in_flight) {
    return;
  }
  --in_flight_;
  if (found->message.sequence == 0) {
    entries_.erase(found);
  } else {
    found->in_flight = false;
    refused_count_ += std::exchange(found->was_refused, true) ? 0 : 1;
  }
}

std::vector<outgoing> publish_window::retry() {
  std::vector<outgoing> again;
  for (auto& each : entries_) {
    if (!each.in_flight && has_room()) {
      each.in_flight = true;
      ++in_flight_;
      again.push_back(each.message);
    }
  }
  return again;
}

std::optional<std::int64_t> publish_window::take_progress() {
  return std::exchange(progress_, std::nullopt);
}

}  // namespace hambridge::mqtt_bridge
