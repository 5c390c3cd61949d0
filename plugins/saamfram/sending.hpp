#pragma once

#include "session/round_robin.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// Serves `send`: puts a round robin's steps on the air at the right times, and stores how far it
/// has come, so that a restart resumes it.
class sending {
 public:
  /// `is_channel_in_use` says whether another station's session is going on.
  sending(station& shared, std::function<bool()> is_channel_in_use);

  void send(const request<send_form>& asked);
  void hear(const command& heard);
  /// False if there is nothing to abort.
  bool abort();

 private:
  struct session {
    request<send_form> asked;
    draft drafted;
    int fragment_size;
    round_robin robin;
    time_point courtesy_until{};
    time_point polls_from{};
    bool awaiting_reply = false;
    bool has_keyed = false;
    bool aborted = false;
    int link_failures = 0;
  };

  std::string next_id();
  void wait_for_channel();
  void take(round_robin::step next, duration delay = {});
  void transmit(const round_robin::step& next);
  void transmitted(const round_robin::step& sent, time_point began,
                   const std::optional<failure>& unsent);
  void await_reply(time_point until, time_point latest);
  void finish(const std::optional<failure>& why);
  void save_progress();
  void show_progress(std::string_view stage, const index_set& fragments = {});

  station& station_;
  context& host_;
  std::function<bool()> is_channel_in_use_;
  std::unique_ptr<session> session_;
  std::uint64_t transmissions_ = 0;  // A completion counts only if it is the last one's.
  timer timer_;
};

}  // namespace hambridge::saamfram
