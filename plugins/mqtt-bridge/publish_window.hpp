#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace hambridge::mqtt_bridge {

struct outgoing {
  [[nodiscard]] std::size_t size() const {
    return topic.size() + payload.size() + correlation.size();
  }
  /// It takes a retained message away.
  [[nodiscard]] bool clears() const { return payload.empty(); }

  std::string topic{};
  std::string payload{};
  bool retained = false;
  std::string correlation{};
  std::string id{};  ///< Of an event or a response from the journal.
  bool is_padding = false;
  bool is_urgent = false;     ///< It goes before all that is not yet under way.
  std::int64_t ahead_of = 0;  ///< The place in the journal that it does not wait for.
  /// Its place in the journal, or 0. If the broker refuses one that has a place, it is tried again.
  std::int64_t sequence = 0;
  std::uint64_t token = 0;  ///< Set by the window.
};

/// The publishes that the broker has not acknowledged, and how far the journal's cursor may go.
class publish_window {
 public:
  static constexpr std::size_t capacity = 256;

  void reset();

  [[nodiscard]] bool has_room() const { return in_flight_ < capacity; }
  [[nodiscard]] std::size_t in_flight() const { return in_flight_; }
  [[nodiscard]] bool idle() const { return in_flight_ == 0; }
  /// The first journalled message that the broker has refused. Later ones must wait for it.
  [[nodiscard]] const outgoing* refused() const;
  /// Null unless it is in flight.
  [[nodiscard]] const outgoing* find(std::uint64_t token) const;
  [[nodiscard]] std::vector<outgoing> unanswered() const;

  outgoing add(outgoing message);
  /// A journalled record that is not to be published.
  void skip(std::int64_t sequence);
  /// True if the message was one from the journal.
  bool acknowledge(std::uint64_t token);
  void refuse(std::uint64_t token);
  /// The refused messages that there is room for, now in flight again.
  std::vector<outgoing> retry();

  /// The sequence number up to which everything is acknowledged, if that has moved.
  std::optional<std::int64_t> take_progress();

 private:
  struct entry {
    [[nodiscard]] std::uint64_t token() const { return message.token; }

    outgoing message;
    bool in_flight = true;
    bool was_refused = false;
  };

  void note_done(const std::deque<entry>::iterator& place, std::int64_t sequence);

  std::deque<entry> entries_;
  std::size_t in_flight_ = 0;
  std::size_t refused_count_ = 0;
  std::uint64_t last_token_ = 0;
  std::optional<std::int64_t> progress_;
};

}  // namespace hambridge::mqtt_bridge
