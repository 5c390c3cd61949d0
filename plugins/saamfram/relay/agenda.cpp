#include "relay/agenda.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::size_t usual_command = 50;
constexpr unsigned answer_turns = 6;
constexpr unsigned own_turns = 12;
constexpr int most_doublings = 4;
constexpr duration look_again_time{250};

}  // namespace

agenda::agenda(station& shared, channel_state channel)
    : station_(shared), host_(shared.host), channel_(std::move(channel)), timer_(host_) {}

duration agenda::slot() const {
  return station_.times().airtime(usual_command) + station_.times().turnaround;
}

duration agenda::round() const {
  return answer_turns * slot() + station_.times().patience;
}

duration agenda::retry_wait(int tries) const {
  return std::max(host_.options().time("retry_wait"), round()) *
         (1 << std::clamp(tries - 1, 0, most_doublings));
}

// Not on a grid of turns: two stations that start a moment apart can hear each other.
duration agenda::random_turns(unsigned most) {
  constexpr unsigned steps = 100;
  return slot() * static_cast<int>(station_.random() % (std::size_t{most} * steps)) / steps;
}

void agenda::add(const std::string& topic, errand what) {
  const auto answers = std::ranges::count_if(
      errands_, [](const auto& each) { return each.second.what.kind != turn::own; });
  if (!host_.station().transmit ||
      (what.kind != turn::own && std::cmp_greater_equal(answers, max_answers))) {
    return;
  }
  const auto due = host_.now() + station_.time_to_turn() + what.delay +
                   (what.kind == turn::among_others ? random_turns(answer_turns - 1) : duration());
  errands_[topic] = {.what = std::move(what), .due = due};
  review_at(due);
}

void agenda::postpone(const std::string& topic, duration delay) {
  if (const auto found = errands_.find(topic); found != errands_.end()) {
    found->second.due = std::max(found->second.due, host_.now() + delay);
  }
}

void agenda::keep_off(duration time) {
  kept_off_until_ = std::max(kept_off_until_, host_.now() + time);
}

void agenda::review_at(time_point when) {
  timer_.no_later_than(when, [this] { review(); });
}

// A modem prints noise too, but can tell a signal from it.
bool agenda::is_hearing() const {
  return station_.link.busy() || (station_.link.kind() == link_kind::stream &&
                                  host_.now() - station_.last_heard < station_.times().turnaround);
}

void agenda::review() {
  const auto now = host_.now();
  // By then the asker has moved on.
  std::erase_if(errands_, [&](const auto& each) {
    return each.second.what.kind != turn::own && now > each.second.due + round();
  });
  auto next = errands_.end();
  const auto order = [](const waiting& each) {
    return std::tuple(each.what.kind, each.what.urgency, each.due);
  };
  for (auto at = errands_.begin(); at != errands_.end(); ++at) {
    if (at->second.due > now) {
      review_at(at->second.due);
    } else if (next == errands_.end() || order(at->second) < order(next->second)) {
      next = at;
    }
  }
  if (next == errands_.end()) {
    own_turn_.reset();
    return;
  }
  bool may_act = !is_saying_ && !channel_.is_sending() && !is_hearing() && station_.link.up();
  if (next->second.what.kind == turn::own) {
    const bool is_free = may_act && !channel_.has_others_session() &&
                         now >= std::max(kept_off_until_, station_.reserved_until);
    if (!is_free) {
      own_turn_.reset();
    } else if (!own_turn_ || station_.last_understood > drawn_) {
      drawn_ = now;
      own_turn_ = now + station_.times().turnaround + random_turns(own_turns);
    }
    may_act = own_turn_ && now >= *own_turn_;
  }
  review_at(now + (station_.link.up() ? look_again_time : round()));
  if (may_act) {
    own_turn_.reset();
    errands_.extract(next).mapped().what.act();
  }
}

void agenda::say(const command& words, const std::string& premessage,
                 const std::function<void(bool)>& ended) {
  auto what = station_.to_transmit(words, premessage);
  what.patience = round();
  is_saying_ = true;
  station_.reserved_until = host_.now() + what.airtime + what.patience;
  const auto airtime = what.airtime;
  station_.link.transmit(
      std::move(what),
      [this, ended, airtime, is_to_group = words.to.starts_with('@')](const auto& unsent) {
        is_saying_ = false;
        // On a stream a write is complete long before the bytes are off the air.
        station_.reserved_until =
            host_.now() + (is_to_group ? round() : station_.times().patience + slot()) +
            (station_.link.kind() == link_kind::stream ? airtime : duration());
        unsent ? host_.reject("replies_withheld", "a command was not sent: " + unsent->message)
               : host_.count("commands_sent");
        if (ended) {
          ended(may_have_keyed(unsent));
        }
      });
}

}  // namespace hambridge::saamfram
