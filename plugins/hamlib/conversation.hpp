#pragma once

// rigctld's extended protocol. An answer names its command, and ends with a code:
//
//   +\get_mode        get_mode:
//                     Mode: USB
//                     Passband: 2400
//                     RPRT 0

#include <deque>

#include "hambridge/context.hpp"

namespace hambridge::hamlib {

/// The answer's values; or `refused`, `unsupported`, `radio_off`, `no_answer`, `link_down`,
/// `queue_full` or `cancelled`.
using answer = result<std::vector<std::string>>;

struct command {
  std::string name{};
  std::string arguments{};
  std::function<void(const answer&)> done = [](const answer& /*outcome*/) {};
  /// Asked when its turn comes at the link.
  std::function<bool()> wanted = [] { return true; };
};

/// Has one command in flight, and finds its answer. After a time-out it connects again.
class conversation {
 public:
  static constexpr std::size_t max_waiting = 32;
  static constexpr std::size_t longest_answer = 4096;

  explicit conversation(context& host);

  /// `done` is called in a later turn.
  void add(command next);
  /// For an unkey: it is written at once, behind any command in flight, and never refused.
  void add_urgent(command next);
  [[nodiscard]] std::string line_of(const command& what) const;

  void receive(std::string_view bytes);
  void link_changed(bool up);

 private:
  void greet();
  void advance();
  void send(command next, bool is_urgent);
  void drop_unwanted();
  void take_line(std::string_view line);
  void start_again(const failure& why);
  void fail_all(const failure& why);
  void fail_later(const command& unsent, const failure& why);

  context& host_;
  link& link_;
  std::optional<bool> names_vfo_;  // Unknown until the greeting has been answered.
  std::deque<command> urgent_;
  std::deque<command> waiting_;
  std::deque<command> in_flight_;
  std::string unread_;
  std::vector<std::string> lines_;
  std::size_t answer_size_ = 0;
  std::uint64_t turn_ = 0;  // Goes up when all commands have failed.
  timer answer_timer_;
};

}  // namespace hambridge::hamlib
