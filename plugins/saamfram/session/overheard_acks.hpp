#pragma once

#include <map>

#include "codec/command.hpp"
#include "session/timing.hpp"

namespace hambridge::saamfram {

/// Which message an ACK between two other stations is about.
///
/// An ACK names none, and we may have missed an EOS and the whole of the next message. So one
/// counts only if it answers a transmission that we heard, and we have followed the session from
/// the message's id to that transmission with no gap that could hide another message.
class overheard_acks {
 public:
  static constexpr std::size_t max_senders = 32;

  struct fragments_sent {
    std::string sender{};
    std::string id{};        ///< Of the message that the inbox has added them to.
    std::string prompted{};  ///< Who is to answer now, if anybody.
    bool prove_id = false;   ///< They hold it, or the whole checksum has just tied them to it.
  };

  void hear(const fragments_sent& sent, time_point began, time_point now, const timing& times);
  /// The sender and the id of the message, if this is an ACK that can mean no other.
  std::optional<fragments_sent> hear(const command& heard, time_point now, const timing& times);

 private:
  struct session {
    std::string id{};
    std::string prompted{};
    bool is_followed = false;
    bool has_missed_answer = false;
    bool has_ended = false;
    time_point last_heard{};
    time_point next_by{};       // When the next transmission must have begun.
    time_point answers_from{};  // Before that, one may be late for the sender's last message.

    void prompt(const std::string& station, time_point began, time_point now, const timing& times);
  };

  std::map<std::string, session> sessions_;
};

}  // namespace hambridge::saamfram
