#include "conversation.hpp"

#include "hambridge/text.hpp"

namespace hambridge::hamlib {
namespace {

constexpr std::string_view report_mark = "RPRT ";

answer answer_of(const command& asked, const std::vector<std::string>& lines,
                 std::string_view code) {
  const failure off{"radio_off", "the radio is switched off"};
  if (code == "-5" || code == "-6" || code == "-8") {
    return failure{"no_answer", "rigctld gets no answer from the radio"};
  }
  if (code == "-4" || code == "-11") {
    return failure{"unsupported", "Hamlib cannot do that with this radio"};
  }
  if (code != "0") {
    return code == "-20" ? off : failure{"refused", "Hamlib's error " + cite(code)};
  }
  std::vector<std::string> values;
  for (std::size_t index = 1; index < lines.size(); ++index) {
    values.emplace_back(trim(std::string_view(lines[index]).substr(lines[index].find(':') + 1)));
  }
  // Hamlib 4.5 then reports success, and does nothing.
  return asked.name.starts_with("get_") && values.empty() ? answer(off) : values;
}

}  // namespace

conversation::conversation(context& host) : host_(host), link_(host.link()), answer_timer_(host) {}

void conversation::link_changed(bool up) {
  fail_all({"link_down", "the link to rigctld went down"});
  if (up) {
    greet();
  }
}

// With "rigctld --vfo", a command that names no VFO would swallow the next line.
void conversation::greet() {
  link_.write("\\chk_vfo\n", [](const auto& /*outcome*/) {});
  answer_timer_.after(host_.options().time("timeout"),
                      [this] { start_again({"no_answer", "rigctld does not answer"}); });
}

void conversation::start_again(const failure& why) {
  constexpr duration time_to_reconnect{1000};
  host_.reject("reconnections", why.message);
  fail_all(why);
  link_.reconnect();
  answer_timer_.after(time_to_reconnect, [this] { greet(); });  // On a link that cannot.
}

void conversation::fail_all(const failure& why) {
  ++turn_;
  answer_timer_.cancel();
  names_vfo_.reset();
  unread_.clear();
  lines_.clear();
  answer_size_ = 0;
  for (auto* all : {&in_flight_, &urgent_, &waiting_}) {
    for (const auto& each : std::exchange(*all, {})) {
      fail_later(each, why);
    }
  }
}

void conversation::fail_later(const command& unsent, const failure& why) {
  host_.post([done = unsent.done, why] { done(why); });
}

void conversation::add(command next) {
  if (!link_.up() || waiting_.size() >= max_waiting) {
    fail_later(next, link_.up() ? failure{"queue_full", "too many commands are waiting for rigctld"}
                                : radio_unreachable());
    return;
  }
  waiting_.push_back(std::move(next));
  advance();
}

void conversation::add_urgent(command next) {
  link_.up() ? urgent_.push_back(std::move(next)) : fail_later(next, radio_unreachable());
  advance();
}

void conversation::advance() {
  while (names_vfo_ && (!urgent_.empty() || (in_flight_.empty() && !waiting_.empty()))) {
    const bool is_urgent = !urgent_.empty();
    auto& from = is_urgent ? urgent_ : waiting_;
    auto next = std::move(from.front());
    from.pop_front();
    send(std::move(next), is_urgent);
  }
}

std::string conversation::line_of(const command& what) const {
  return fmt::format("+\\{}{}{}{}\n", what.name, names_vfo_ == true ? " currVFO" : "",
                     what.arguments.empty() ? "" : " ", what.arguments);
}

void conversation::send(command next, bool is_urgent) {
  host_.count("commands");
  if (is_urgent) {
    link_.write(line_of(next), [](const auto& /*outcome*/) {});
  } else {
    link_.write_if([this, turn = turn_, wanted = next.wanted] { return turn == turn_ && wanted(); },
                   line_of(next),
                   [this, turn = turn_](const std::optional<failure>& why) {
                     if (turn == turn_ && why == no_longer_wanted()) {
                       drop_unwanted();
                     }
                   });
  }
  in_flight_.push_back(std::move(next));
  answer_timer_.no_later_than(host_.now() + host_.options().time("timeout"), [this] {
    start_again({"no_answer", "rigctld does not answer; it may have carried the command out"});
  });
}

// It is the first in flight, as only urgent commands follow another.
void conversation::drop_unwanted() {
  fail_later(in_flight_.front(), no_longer_wanted());
  in_flight_.pop_front();
  if (in_flight_.empty()) {
    answer_timer_.cancel();
  }
  advance();
}

void conversation::receive(std::string_view bytes) {
  for (const char byte : bytes) {
    if (++answer_size_ > longest_answer) {
      start_again({"no_answer", "what answers on that link is not rigctld"});
      return;
    }
    if (byte == '\n') {
      take_line(trim(std::exchange(unread_, {}), " \r"));
    } else {
      unread_ += byte;
    }
  }
}

void conversation::take_line(std::string_view line) {
  if (!names_vfo_) {
    const auto flag = lower(line).starts_with("chkvfo") ? line.substr(line.size() - 1) : line;
    if (flag == "0" || flag == "1") {
      names_vfo_ = flag == "1";
      answer_size_ = 0;
      answer_timer_.cancel();
      advance();
    }
    return;
  }
  const bool is_last = line.starts_with(report_mark);
  if (in_flight_.empty() ||
      (lines_.empty() && !is_last && !line.starts_with(in_flight_.front().name + ':'))) {
    if (!line.empty()) {
      start_again({"no_answer", "rigctld's answer is out of step: " + cite(line)});
    }
    return;
  }
  if (!is_last) {
    lines_.emplace_back(line);
    return;
  }
  const auto ended = std::move(in_flight_.front());
  in_flight_.pop_front();
  answer_size_ = 0;
  if (in_flight_.empty()) {
    answer_timer_.cancel();
  }
  ended.done(answer_of(ended, std::exchange(lines_, {}), line.substr(report_mark.size())));
  advance();
}

}  // namespace hambridge::hamlib
