#include "command_queue.hpp"

namespace hambridge::civ {
namespace {

constexpr duration pause_after_timeout{200};
constexpr duration urgent_patience{50};
constexpr int most_tries = 4;
// What a sleeping radio needs at 115200 baud. More than enough does no harm at lower speeds.
constexpr std::size_t wake_bytes = 150;

bool is_power_on(std::string_view body) {
  return body == "\x18\x01";
}

bool is_never_answered(const frame& sent) {
  return byte_at(sent.body, 0) <= 0x01;
}

}  // namespace

failure no_radio_yet() {
  return {"no_answer", "no radio has been found on the link yet"};
}

command_queue::command_queue(context& host, std::uint8_t controller, duration timeout)
    : host_(host),
      link_(host.link()),
      controller_(controller),
      timeout_(timeout),
      answer_timer_(host),
      pause_(host) {}

void command_queue::add(command next) {
  if (waiting_.size() >= max_waiting) {
    fail_later(next, {"queue_full", "too many commands are waiting for the radio"});
    return;
  }
  waiting_.push_back({.what = std::move(next)});
  advance();
}

void command_queue::add_urgent(command next) {
  waiting_.push_front({.what = std::move(next), .is_urgent = true});
  pause_.cancel();
  if (in_flight_) {
    answer_timer_.no_later_than(host_.now() + urgent_patience, [this] { time_out(); });
  }
  advance();
}

void command_queue::fail_later(const command& unsent, const failure& why) {
  host_.post([done = unsent.done, why] { done(why); });
}

void command_queue::fail_waiting(const failure& why, bool urgent_too) {
  std::erase_if(waiting_, [&](const entry& each) {
    const bool fails = urgent_too || needs_fence(each);
    if (fails) {
      fail_later(each.what, why);
    }
    return fails;
  });
}

// FB and FA do not name their command, so a late one would pass for the next command's. After a
// time-out, a read goes first: its answer names it, so it marks where the old verdicts end.
bool command_queue::needs_fence(const entry& next) const {
  return answer_overdue_ && !next.is_urgent && next.what.effect != effect::none &&
         !is_power_on(next.what.body) && (!next.what.to || next.what.to == radio_);
}

void command_queue::advance() {
  while (!in_flight_ && !pause_.armed() && !waiting_.empty()) {
    auto& next = waiting_.front();
    const auto to = next.what.to ? next.what.to : radio_;
    if (!link_.up()) {
      fail_later(next.what, radio_unreachable());
    } else if (!to) {
      fail_later(next.what, no_radio_yet());
    } else if (!next.what.wanted()) {
      fail_later(next.what, no_longer_wanted());
    } else if (needs_fence(next)) {
      const auto on_fence = [this](const result<std::string>& answer) {
        if (!answer && answer.error().code == "no_answer") {
          fail_waiting({"no_answer", "the radio does not answer; the command was not sent"}, false);
        }
      };
      waiting_.push_front({.what = {.body = bytes_of({0x03}), .done = on_fence}});
      continue;
    } else {
      next.sent = {.to = *to, .from = next.what.from.value_or(controller_), .body = next.what.body};
      in_flight_ = std::make_unique<entry>(std::move(next));
      send();
    }
    waiting_.pop_front();
  }
}

void command_queue::send() {
  const auto& sent = in_flight_->sent;
  const bool must_wake = is_power_on(sent.body) && !link_.traits().radio_address;
  ++in_flight_->tries;
  host_.count("commands");
  answer_timer_.after(timeout_, [this] { time_out(); });
  const auto is_current = [this, sending = ++sendings_] {
    return sending == sendings_ && in_flight_ != nullptr;
  };
  const auto written = [this, must_wake, is_current](const std::optional<failure>& why) {
    if (!is_current()) {
      return;
    }
    if (why || is_never_answered(in_flight_->sent)) {
      finish(why ? result<std::string>(*why) : std::string());
    } else if (must_wake) {
      answer_timer_.after(timeout_, [this] { time_out(); });
    }
  };
  auto bytes = std::string(must_wake ? wake_bytes : 0, '\xFE') + encode_frame(sent);
  if (in_flight_->is_urgent) {
    link_.write(std::move(bytes), written);
  } else {
    link_.write_if([this, is_current] { return is_current() && in_flight_->what.wanted(); },
                   std::move(bytes), written);
  }
}

void command_queue::time_out() {
  host_.count("timeouts");
  answer_overdue_ = true;
  if (waiting_.empty() || !waiting_.front().is_urgent) {
    pause_.after(in_flight_->is_urgent ? duration() : pause_after_timeout, [this] { advance(); });
  }
  finish(failure{
      "no_answer",
      fmt::format(
          "no answer from the radio at address {:02X}{}", in_flight_->sent.to,
          in_flight_->what.effect == effect::none ? "" : "; it may have carried the command out")});
}

void command_queue::finish(const result<std::string>& answer) {
  answer_timer_.cancel();
  const auto ended = std::move(in_flight_);
  ended->what.done(answer);
  advance();
}

// A command that the network held up can reach the radio after the fence. Its echo gives it away,
// as answers come in the order of the echoes.
bool command_queue::answers_older_command(const frame& heard) {
  std::erase_if(echoes_,
                [this](const echo& each) { return host_.now() - each.time > timeout_ / 2; });
  if (heard.from == controller_ && heard.to == radio_ && !is_never_answered(heard) &&
      echoes_.size() < max_waiting) {
    const bool is_current = in_flight_ && heard == in_flight_->sent;
    echoes_.push_back(
        {.time = host_.now(), .sending = is_current ? sendings_ : 0, .body = heard.body});
  }
  if (heard.to != controller_ || heard.from != radio_) {
    return false;
  }
  const bool is_verdict = heard.body == verdict_done || heard.body == verdict_refused;
  const auto answered = std::ranges::find_if(
      echoes_, [&](const echo& each) { return is_verdict || heard.body.starts_with(each.body); });
  if (answered == echoes_.end()) {
    return false;
  }
  const bool is_older = is_verdict && answered->sending != sendings_;
  echoes_.erase(echoes_.begin(), answered + 1);
  return is_older;
}

void command_queue::on_frame(const frame& heard) {
  if (answers_older_command(heard) || !in_flight_) {
    return;
  }
  const frame& sent = in_flight_->sent;
  if (heard == sent) {
    link_echoes_ = in_flight_->is_echoed = true;
    return;
  }
  if (heard.to != sent.from || heard.from == sent.from ||
      (heard.from != sent.to && sent.to != broadcast)) {
    return;
  }
  const bool is_read = in_flight_->what.effect == effect::none;
  if (heard.body == verdict_refused) {
    answer_overdue_ = answer_overdue_ && sent.body != "\x03";
    finish(failure{"refused", "the radio refused the command " + to_hex(sent.body)});
  } else if (heard.body == verdict_done && !is_read) {
    finish(heard.body);
  } else if (heard.body.starts_with(sent.body)) {
    answer_overdue_ = false;
    finish(heard.body);
  }
}

// The jam may have hit the answer instead. An echo that came back whole proves that it did.
void command_queue::on_jam() {
  host_.count("collisions");
  echoes_.clear();
  if (!in_flight_ || in_flight_->tries >= most_tries) {
    return;
  }
  const auto what = in_flight_->what.effect;
  if (what == effect::none ||
      (!in_flight_->is_echoed && (what == effect::setting || link_echoes_))) {
    // The controllers' addresses differ, and so they wait for different times.
    answer_timer_.after(duration(20 * in_flight_->tries + 5 * (controller_ % 16)), [this] {
      const bool gives_way = !waiting_.empty() && waiting_.front().is_urgent;
      gives_way || !in_flight_->what.wanted() ? time_out() : send();
    });
  }
}

void command_queue::link_changed(bool up) {
  link_echoes_ = answer_overdue_ = false;
  echoes_.clear();
  if (up) {
    return;
  }
  const failure why{"link_down", "the link to the radio went down"};
  pause_.cancel();
  fail_waiting(why, true);
  if (in_flight_) {
    finish(why);
  }
}

}  // namespace hambridge::civ
