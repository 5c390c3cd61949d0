#include "ptt_commands.hpp"

#include <algorithm>

namespace hambridge::civ {
namespace {

constexpr std::string_view read_ptt{"\x1C\x00", 2};
constexpr std::string_view read_tuner{"\x1C\x01", 2};
// A command that was never answered may still be on its way, and arrive after the unkey.
constexpr duration longest_detour{3000};
constexpr int unreadable_limit = 3;
constexpr duration watch_interval{250};
// Longer than the pause between two words of slow CW.
constexpr duration quiet_at_end{4000};

std::vector<std::string> stops_of(const civ_keying& what) {
  return {to_hex(what.stop), to_hex(civ_ptt_off)};
}

}  // namespace

ptt_commands::ptt_commands(context& host, command_queue& queue)
    : host_(host), queue_(queue), watch_(host), keeper_(host, [this](const completion& done) {
        watch_.cancel();
        holds_ptt_ = false;
        send_stops(keeper_.stops().empty() ? std::vector{to_hex(civ_ptt_off)} : keeper_.stops(),
                   std::nullopt, done);
      }) {}

std::string ptt_commands::frames_of(const civ_keying& what) const {
  const auto frame_of = [this](std::string_view body) {
    return encode_frame({.to = queue_.radio().value_or(broadcast),
                         .from = queue_.controller(),
                         .body = std::string(body)});
  };
  return (what.stop == civ_ptt_off ? "" : frame_of(what.stop)) + frame_of(civ_ptt_off);
}

void ptt_commands::key(std::optional<std::uint64_t> cause, const civ_keying& what, std::string body,
                       completion done) {
  if (!queue_.radio()) {
    done(no_radio_yet());
    return;
  }
  const bool is_ptt = what.kind == keying_kind::ptt;
  auto content = is_ptt ? "PTT" : "CI-V " + to_hex(body);
  const auto send = [this, kind = what.kind, body = std::move(body)](const completion& sent) {
    send_key(kind,
             {.body = body, .done = [sent](const auto& answer) { sent(failure_of(answer)); }});
  };
  keeper_.key({.content = std::move(content),
               .cause = cause,
               .send = send,
               .stops = stops_of(what),
               .is_repeatable = !is_ptt},
              frames_of(what), std::move(done));
}

void ptt_commands::key_for_other(const civ_keying& what, command keying) {
  if (host_.link().is_keyed()) {
    keeper_.adopt(frames_of(what), stops_of(what));
    send_key(what.kind, std::move(keying));
    return;
  }
  key(std::nullopt, what, keying.body, [done = keying.done](const std::optional<failure>& why) {
    done(why ? result<std::string>(*why) : std::string(verdict_done));
  });
}

void ptt_commands::send_key(keying_kind kind, command keying) {
  const bool is_ptt = kind == keying_kind::ptt;
  holds_ptt_ = holds_ptt_ || (is_ptt && keeper_.holds());
  watch_.cancel();
  keying.effect = is_ptt ? effect::setting : effect::unknown;
  keying.wanted = [this] { return keeper_.holds(); };
  keying.done = [this, done = std::move(keying.done)](const result<std::string>& answer) {
    if (!answer && answer.error().code == "no_answer") {
      in_doubt_until_ = host_.now() + longest_detour;
    }
    if (answer) {
      queue_.add({.body = std::string(read_ptt)});  // For the state.
    }
    watch_for_end(host_.now());
    done(answer);
  };
  queue_.add(std::move(keying));
}

// Tuning and messages end by themselves, and the radio should then be free before `ptt_timeout`.
void ptt_commands::watch_for_end(time_point last_keyed) {
  if (holds_ptt_ || !keeper_.holds()) {
    return;
  }
  if (host_.now() - last_keyed >= quiet_at_end) {
    keeper_.release();
    return;
  }
  watch_.after(watch_interval, [this, last_keyed] {
    queue_.add({.body = std::string(read_ptt),
                .done = [this, last_keyed](const result<std::string>& reading) {
                  if (!watch_.armed()) {
                    watch_for_end(reading && *reading == civ_ptt_off ? last_keyed : host_.now());
                  }
                }});
  });
}

void ptt_commands::stop(std::string_view body, completion done) {
  if (body != civ_ptt_off) {
    asked_stop_ = body;
    stop_refused_.reset();
    done = [this, done = std::move(done)](const std::optional<failure>& why) {
      asked_stop_.clear();
      done(why ? why : stop_refused_);
    };
  }
  keeper_.release(std::move(done), {to_hex(body)});
}

// PTT goes last, as a keyer would key the radio again. A stop that gets no answer holds up no
// other.
void ptt_commands::send_stops(std::vector<std::string> stops, std::optional<failure> unconfirmed,
                              const completion& done) {
  const auto next =
      std::ranges::find_if(stops, [](const auto& each) { return each != to_hex(civ_ptt_off); });
  if (next != stops.end()) {
    const auto body = *parse_hex(*next);
    stops.erase(next);
    send_stop(body, [this, stops, unconfirmed, done](const std::optional<failure>& why) {
      send_stops(stops, why ? why : unconfirmed, done);
    });
  } else if (stops.empty()) {
    done(unconfirmed);
  } else {
    unkey([unconfirmed, done](const auto& why) { done(why ? why : unconfirmed); });
  }
}

// A radio that refuses a stop has nothing of that kind to stop.
void ptt_commands::send_stop(const std::string& body, const completion& done) {
  const command stopping{.body = body,
                         .effect = effect::setting,
                         .done = [this, body, done](const result<std::string>& verdict) {
                           const bool is_refused = !verdict && verdict.error().code == "refused";
                           if (body == asked_stop_) {
                             stop_refused_ = is_refused ? failure_of(verdict) : std::nullopt;
                           }
                           done(is_refused ? std::nullopt : failure_of(verdict));
                         }};
  if (body != civ_tuner_off || body == asked_stop_) {
    queue_.add_urgent(stopping);
    return;
  }
  // That stop also takes the tuner out of line, so a tuner that has finished is spared it.
  queue_.add_urgent({.body = std::string(read_tuner),
                     .done = [this, stopping, done](const result<std::string>& reading) {
                       const auto state = reading ? read_civ_keying(*reading) : std::nullopt;
                       reading && (!state || state->is_stop) ? done(std::nullopt)
                                                             : queue_.add_urgent(stopping);
                     }});
}

// FB proves little, as it may be an earlier command's. Reading PTT back does.
void ptt_commands::unkey(const completion& done) {
  const auto read_back = [this, done](const result<std::string>& verdict) {
    if (!verdict && verdict.error().code != "refused") {
      done(verdict.error());
      return;
    }
    queue_.add_urgent({.body = std::string(read_ptt),
                       .done = [this, done](const auto& reading) { done(judge(reading)); }});
  };
  queue_.add_urgent(
      {.body = std::string(civ_ptt_off), .effect = effect::setting, .done = read_back});
}

std::optional<failure> ptt_commands::judge(const result<std::string>& reading) {
  // A radio in standby, or one that cannot report PTT, will never say more than this.
  unreadable_ = !reading && reading.error().code == "refused" ? unreadable_ + 1 : 0;
  if (!reading && unreadable_ < unreadable_limit) {
    return reading.error();
  }
  if (reading && *reading != civ_ptt_off) {
    return failure{"keyed", "the radio still transmits"};
  }
  if (host_.now() < in_doubt_until_) {
    return failure{"keyed", "the command that keys it may still be on its way"};
  }
  unreadable_ = 0;
  return std::nullopt;
}

}  // namespace hambridge::civ
