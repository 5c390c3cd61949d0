#pragma once

#include "hambridge/time.hpp"
#include "publish_window.hpp"

namespace hambridge::mqtt_bridge {

/// An MQTT 3.1.1 broker cannot refuse a message; it hangs up. This finds the message, by having
/// them sent one at a time. Its size is the cause if, on a spare topic, the broker takes a little
/// padding and hangs up on padding of that size.
class hang_up_finder {
 public:
  enum class finding : std::uint8_t { nothing, same_message, too_large };

  /// `unanswered`: the messages that were under way, or about to be.
  finding hung_up(const std::vector<outgoing>& unanswered);
  /// The broker has answered the message, or it has been set aside.
  void passed(const outgoing& message, bool was_taken);
  /// The status and all state have gone out.
  void reached_journal() { is_careful_ = is_careful_ && journalled_left_ > 0; }
  /// The broker has been away, and may come back with other limits.
  void forget() { *this = {}; }

  [[nodiscard]] bool wants_one_at_a_time() const { return is_careful_; }
  /// If padding must go in place of this message: after how long a silence. That differs each time,
  /// so that a connection that breaks for another reason does not seem to break on it.
  [[nodiscard]] std::optional<duration> pause_before_padding(const outgoing& next) const;
  [[nodiscard]] outgoing padding_for(const outgoing& next, std::string topic) const;
  [[nodiscard]] bool is_too_large(const outgoing& next) const;
  /// A topic on which the broker hangs up, whatever the size.
  [[nodiscard]] std::optional<std::string> refused_topic() const;

 private:
  struct suspect {
    [[nodiscard]] bool covers(const outgoing& message) const;

    std::string topic;
    std::string id;
    std::size_t size;
    bool is_size_fine;
    int hang_ups = 1;
    int padding_hang_ups = 0;
  };

  std::optional<suspect> suspect_;
  std::deque<suspect> too_large_;
  // On this connection.
  std::size_t largest_taken_ = 0;
  bool takes_little_padding_ = false;

  std::size_t journalled_left_ = 0;
  bool is_careful_ = false;
};

}  // namespace hambridge::mqtt_bridge
