#include "session/last_session.hpp"

namespace hambridge::saamfram {
namespace {

constexpr const char* last_session_key = "last_session";

}  // namespace

last_session::last_session(context& host) : host_(host) {
  if (const auto saved = host.store().get(last_session_key)) {
    const auto ended = saved->value("ended", to_stored(host.stamp_now()));
    ended_ = stamp_from(ended);
    if (const auto missed = saved->value("missed", ended); missed != 0) {
      missed_ = stamp_from(missed);
    }
    unclosed_ = saved->value("unclosed", "");
  }
}

void last_session::begin(const std::string& id) {
  host_.store().put(last_session_key, {{"unclosed", id}});
}

void last_session::end(bool may_be_answered_yet, const std::string& unclosed) {
  const auto now = host_.stamp_now();
  ended_ = now;
  missed_ = may_be_answered_yet ? now : missed_;
  unclosed_ = unclosed;
  host_.store().put(last_session_key, {{"ended", to_stored(now)},
                                       {"missed", to_stored(missed_.value_or(age_stamp()))},
                                       {"unclosed", unclosed_}});
}

time_point last_session::after_end(duration wait) const {
  return after(ended_, wait);
}

time_point last_session::after_missed_answer(duration wait) const {
  return after(missed_, wait);
}

time_point last_session::after(std::optional<age_stamp> stamp, duration wait) const {
  return stamp ? host_.now() - host_.age_since(*stamp) + wait : time_point();
}

}  // namespace hambridge::saamfram
