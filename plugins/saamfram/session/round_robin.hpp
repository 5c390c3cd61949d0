#pragma once

#include <map>

#include "codec/command.hpp"
#include "codec/kcan.hpp"
#include "session/loss_estimate.hpp"

namespace hambridge::saamfram {

/// The sender's side of one session: the first send to the group, then each recipient in turn
/// until it has acknowledged or is given up, then EOS. Each call gives the next transmission.
class round_robin {
 public:
  struct plan {
    wire_format format;
    std::string from;
    std::string group;
    std::vector<std::string> recipients;  ///< As in the message. Only stations are polled.
    std::vector<std::string> pieces;
    std::size_t repeat_first = 0;
    std::size_t copies = 1;
    int tries = 10;
    std::set<std::string> acked{};  ///< In an earlier session.
    std::string id{};
    std::string pre_message{};  ///< For the first send.
  };

  enum class step_kind : std::uint8_t { first_send, resend, poll, abort, end, close_earlier };

  struct step {
    step_kind kind;
    std::string text;
    bool awaits_reply = false;
    index_set fragments{};  ///< Of a resend.

    [[nodiscard]] bool is_eos() const {
      return kind == step_kind::end || kind == step_kind::close_earlier;
    }
  };

  round_robin(plan given, loss_estimate& link);

  /// The EOS that an earlier session went without.
  [[nodiscard]] step close_earlier() const {
    return say(step_kind::close_earlier, "EOS", plan_.group);
  }
  step begin();
  /// Or begins with the fragments that the first recipient has asked for.
  step begin_with(const index_set& wanted);
  /// Nothing unless it is the polled station's answer to us.
  std::optional<step> hear(const command& heard);
  /// No reply came, or none was due.
  step go_on();
  /// Leaves the polled station unacknowledged.
  step next_recipient();
  /// ABORT to the group; `go_on` then gives the EOS.
  step abort();

  [[nodiscard]] const plan& planned() const { return plan_; }
  /// Whose turn it is. Empty after the last.
  [[nodiscard]] std::string polled() const {
    return turn_ < plan_.recipients.size() ? plan_.recipients[turn_] : "";
  }
  /// "acked", "polling", "waiting" or "unacked".
  [[nodiscard]] std::string_view status_of(const std::string& recipient) const;
  [[nodiscard]] std::vector<std::string> stations(bool acked) const;

 private:
  [[nodiscard]] bool is_answer(const command& heard) const;
  step poll();
  step resend(index_set missing);
  step say(step_kind kind, const char* name, const std::string& to) const;
  void learn_from(const index_set& missing);

  plan plan_;
  loss_estimate& link_;
  std::size_t turn_ = 0;
  int resends_ = 0;
  int timeouts_ = 0;
  bool gave_up_ = false;
  std::vector<int> times_sent_;
  // For each fragment that the polled station may lack: how often it had been sent when we last
  // knew that.
  std::map<int, int> outstanding_;
};

}  // namespace hambridge::saamfram
