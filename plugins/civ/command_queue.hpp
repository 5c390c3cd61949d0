#pragma once

#include <deque>

#include "frame.hpp"
#include "hambridge/context.hpp"

namespace hambridge::civ {

/// Gets the answer's body, or `refused`, `no_answer`, `link_down`, `queue_full` or `cancelled`.
using answer_handler = std::function<void(const result<std::string>&)>;

failure no_radio_yet();

enum class effect : std::uint8_t {
  none,     ///< A read.
  setting,  ///< Doing it twice would do no harm.
  unknown,
};

struct command {
  std::string body{};
  civ::effect effect = effect::none;
  answer_handler done = [](const result<std::string>& /*answer*/) {};
  /// Asked when its turn comes, here and again at the link.
  std::function<bool()> wanted = [] { return true; };
  std::optional<std::uint8_t> to{};    ///< The radio, unless given.
  std::optional<std::uint8_t> from{};  ///< Ourselves, unless given.
};

/// Has one command in flight, and finds its answer. A command is never sent again after a
/// time-out, as the radio may have carried it out.
class command_queue {
 public:
  static constexpr std::size_t max_waiting = 32;

  command_queue(context& host, std::uint8_t controller, duration timeout);

  /// `done` is called in a later turn.
  void add(command next);
  /// For an unkey: goes first, is never refused, and cuts short the wait for another answer.
  void add_urgent(command next);

  void on_frame(const frame& heard);
  void on_jam();
  void link_changed(bool up);

  [[nodiscard]] std::uint8_t controller() const { return controller_; }
  [[nodiscard]] std::optional<std::uint8_t> radio() const { return radio_; }
  void set_radio(std::optional<std::uint8_t> address) { radio_ = address; }

 private:
  struct entry {
    command what;
    bool is_urgent = false;
    frame sent{};
    bool is_echoed = false;
    int tries = 0;
  };

  struct echo {
    time_point time;
    std::uint64_t sending;
    std::string body;
  };

  bool answers_older_command(const frame& heard);
  void advance();
  [[nodiscard]] bool needs_fence(const entry& next) const;
  void send();
  void time_out();
  void finish(const result<std::string>& answer);
  void fail_later(const command& unsent, const failure& why);
  void fail_waiting(const failure& why, bool urgent_too);

  context& host_;
  link& link_;
  std::uint8_t controller_;
  duration timeout_;
  std::optional<std::uint8_t> radio_;
  std::deque<entry> waiting_;
  std::unique_ptr<entry> in_flight_;
  std::uint64_t sendings_ = 0;
  std::deque<echo> echoes_;  // Of commands that have yet to be answered.
  bool link_echoes_ = false;
  bool answer_overdue_ = false;
  timer answer_timer_;
  timer pause_;
};

}  // namespace hambridge::civ
