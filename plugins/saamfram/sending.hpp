#pragma once

#include "own_form.hpp"
#include "session/last_session.hpp"

namespace hambridge::saamfram {

/// Puts a round robin's steps on the air at the right times, for one message after the other.
class sending {
 public:
  struct listener {
    /// Whether another station's session is going on.
    std::function<bool()> is_channel_in_use;
    /// A form of our own is about to be sent; and again, released, when its session has ended well.
    std::function<void(const draft&, bool is_released)> on_own;
    std::function<void(const std::string& id, const std::string& recipient)> on_acked;
  };

  /// A message from the mailbox, for one station.
  struct forwarding {
    message heading{};  ///< Without its fields. Only one of its recipients is polled.
    std::string to{};
    std::vector<std::string> pieces{};
    index_set only{};  ///< Empty for a first send.
    bool has_line_breaks = false;
  };

  sending(station& shared, listener told);

  void send(own_form form);
  /// Not while it is busy.
  void forward(forwarding order);
  [[nodiscard]] bool is_busy() const { return session_ != nullptr; }
  void hear(const command& heard);
  /// False if there is nothing to abort.
  bool abort();

 private:
  struct session {
    std::optional<form_request> asked;  // Not if it is forwarded.
    draft drafted;
    round_robin robin;
    bool has_line_breaks = false;
    time_point courtesy_until{};
    time_point polls_from{};
    time_point answers_from{};
    std::string unclosed{};  // The message that is owed an EOS.
    bool awaiting_reply = false;
    bool is_answer_due = false;  // Also while the transmission that asks for it is on the air.
    bool has_missed_answer = false;
    bool has_keyed = false;
    bool aborted = false;
    bool is_one_transmission = false;
    std::string forwarded_to{};
    int link_failures = 0;
    std::string misaddressed_by{};
    bool is_lost_by_hrrm = false;  // So it goes again, without line breaks.
  };

  void open_session(session opened);
  void wait_for_channel();
  void begin();
  void note_end();
  void take(round_robin::step next, duration delay = {});
  void transmit(const round_robin::step& next);
  void transmitted(const round_robin::step& sent, time_point began,
                   const std::optional<failure>& unsent);
  void await_reply(time_point until, time_point latest);
  void finish(const std::optional<failure>& why);
  void report(const form_request& asked, std::optional<failure> problem);
  void publish_end();
  bool is_ack_true(const command& heard);
  bool is_unaddressed_ack_true();
  void note_progress();
  void show_progress(std::string_view stage, const index_set& fragments = {});

  station& station_;
  context& host_;
  listener told_;
  last_session last_;
  std::optional<own_form> waiting_;  // For a forwarding to end.
  std::unique_ptr<session> session_;
  std::uint64_t transmissions_ = 0;  // A completion counts only if it is the last one's.
  timer timer_;
};

}  // namespace hambridge::saamfram
