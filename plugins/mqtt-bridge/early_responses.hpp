#pragma once

#include <map>
#include <set>

#include "hambridge/record.hpp"

namespace hambridge::mqtt_bridge {

/// Responses that are published ahead of a backlog. Each keeps its place in the journal, and is
/// passed over there only once the broker has it.
class early_responses {
 public:
  static constexpr std::size_t max_open = 256;
  /// Beyond these, the oldest are published again in their turn.
  static constexpr std::size_t max_published = 4096;

  enum class progress : std::uint8_t { not_sent, under_way, published };

  void add(const record_ptr& response);
  /// The next to be sent, or null.
  record_ptr take();
  void answered(std::int64_t sequence, bool was_taken);
  void connection_lost();

  /// The journal has reached this record. Unless it is under way, it is forgotten.
  progress reach(std::int64_t sequence);

 private:
  struct entry {
    record_ptr response;
    bool is_sent = false;
    int tries = 0;
  };

  std::map<std::int64_t, entry> open_;
  std::set<std::int64_t> published_;
};

}  // namespace hambridge::mqtt_bridge
