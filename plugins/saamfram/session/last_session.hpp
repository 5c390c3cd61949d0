#pragma once

#include "hambridge/context.hpp"

namespace hambridge::saamfram {

/// What our earlier sessions mean for the next one. It is stored, so that a restart keeps it.
class last_session {
 public:
  explicit last_session(context& host);

  /// Until `end`, a restart takes it for one that was cut off at that moment.
  void begin(const std::string& id);
  /// `unclosed` is the message that has had no EOS, if there is one.
  void end(bool may_be_answered_yet, const std::string& unclosed);

  [[nodiscard]] const std::string& unclosed() const { return unclosed_; }
  /// `wait` after its end.
  [[nodiscard]] time_point after_end(duration wait) const;
  /// `wait` after the end of the last one in which an answer did not come in time.
  [[nodiscard]] time_point after_missed_answer(duration wait) const;

 private:
  [[nodiscard]] time_point after(std::optional<age_stamp> stamp, duration wait) const;

  context& host_;
  std::optional<age_stamp> ended_;
  std::optional<age_stamp> missed_;
  std::string unclosed_;
};

}  // namespace hambridge::saamfram
