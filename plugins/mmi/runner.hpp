#pragma once

#include <deque>

#include "hambridge/context.hpp"
#include "keying.hpp"

namespace hambridge::mmi {

/// Runs macros one at a time, each to its end.
class runner {
 public:
  static constexpr std::size_t max_waiting = 32;

  struct job {
    macro what{};
    completion done{};
    /// Asked until its first bytes go to the radio.
    std::function<bool()> wanted = [] { return true; };
    bool is_stop = false;
  };

  explicit runner(context& host) : host_(host), delay_(host) {}

  void set_dialect(cat_dialect dialect) { dialect_ = dialect; }

  void run(job next);
  /// For an unkey: cuts off the macro that is running, and goes before those that wait.
  void run_at_once(job next);
  void fail_all(const failure& why);

 private:
  void begin_next();
  [[nodiscard]] std::optional<failure> refusal(const job& next) const;
  void take_step();
  bool may_send(const std::string& bytes);
  void finish(const std::optional<failure>& outcome);
  void report(const job& ended, const std::optional<failure>& outcome);

  context& host_;
  std::deque<job> jobs_;
  cat_dialect dialect_ = cat_dialect::unknown;
  std::string unfinished_;  // The start of a command that the radio has been sent.
  bool running_ = false;
  bool has_sent_ = false;  // Any bytes of the macro that is running.
  std::size_t next_step_ = 0;
  std::optional<failure> first_failure_;
  std::uint64_t turn_ = 0;
  timer delay_;
};

}  // namespace hambridge::mmi
