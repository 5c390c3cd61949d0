#pragma once

#include <map>

#include "codec/command.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// What the station means to transmit outside sessions, and the manners by which it takes turns.
/// An errand waits under a topic, so that it can be dropped when another station does it first.
class agenda {
 public:
  static constexpr std::size_t max_answers = 16;

  enum class turn : std::uint8_t {
    answer,        ///< We alone were asked: at once, or not at all.
    among_others,  ///< Others may answer too, so each picks one of several turns.
    own,           ///< Our own idea: when the channel has been free for a random time.
  };

  struct errand {
    turn kind = turn::own;
    duration delay{};
    int urgency = 1;  ///< The lowest goes first.
    task act{};
  };

  struct channel_state {
    std::function<bool()> is_sending;
    std::function<bool()> has_others_session;
  };

  agenda(station& shared, channel_state channel);

  /// It replaces another under that topic. Nothing is added while transmitting is switched off.
  void add(const std::string& topic, errand what);
  void drop(const std::string& topic) { errands_.erase(topic); }
  [[nodiscard]] bool has(const std::string& topic) const { return errands_.contains(topic); }
  void postpone(const std::string& topic, duration delay);
  /// Others are in an exchange, of which we may hear only one side.
  void keep_off(duration time);

  /// Transmits a command, and leaves the channel free for an answer. `ended` is told whether the
  /// attempt counts: it does not if the gate never let it key the radio.
  void say(const command& words, const std::string& premessage = "",
           const std::function<void(bool counts)>& ended = {});

  /// The time that one short command takes, with the change of direction.
  [[nodiscard]] duration slot() const;
  /// How long the answers to a question to a group may take.
  [[nodiscard]] duration round() const;
  /// Before the next try, after `tries` of them.
  [[nodiscard]] duration retry_wait(int tries) const;

 private:
  struct waiting {
    errand what;
    time_point due;
  };

  void review();
  void review_at(time_point when);
  [[nodiscard]] bool is_hearing() const;
  duration random_turns(unsigned most);

  station& station_;
  context& host_;
  channel_state channel_;
  std::map<std::string, waiting> errands_;
  std::optional<time_point> own_turn_;  // Drawn when the channel comes free.
  time_point drawn_{};
  time_point kept_off_until_{};
  bool is_saying_ = false;
  timer timer_;
};

}  // namespace hambridge::saamfram
