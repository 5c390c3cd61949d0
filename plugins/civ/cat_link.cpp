#include "cat_link.hpp"

namespace hambridge::civ {

cat_link::cat_link(context& host, command_queue& queue, ptt_commands& ptt)
    : queue_(queue),
      ptt_(ptt),
      radio_(host.link()),
      port_(host.offer(*this, "cat")),
      parser_({.on_frame = [this](const frame& each) { frames_.push_back(each); },
               .on_skipped =
                   [this](std::string_view /*reason*/) {
                     first_failure_ = invalid("only CI-V frames, FE FE ... FD, go to this radio");
                   }}) {}

void cat_link::link_changed(bool up) {
  cancel_write();
  port_.set_up(up);
}

void cat_link::cancel_write() {
  ++writes_;
  frames_.clear();
  parser_.reset();
}

void cat_link::write(std::string bytes, completion done) {
  done_ = std::move(done);
  first_failure_.reset();
  // No clock: a macro may spread a frame over several lines, with delays between.
  parser_.feed(bytes, {});
  send_next();
}

// It goes on after a failure, as the frame that unkeys may be yet to come.
void cat_link::send_next() {
  if (frames_.empty()) {
    done_(first_failure_);
    return;
  }
  const frame next = frames_.front();
  frames_.pop_front();
  const auto answered = [this, next, write = writes_](const result<std::string>& answer) {
    if (write != writes_) {
      return;
    }
    if (answer && !answer->empty()) {
      port_.receive(encode_frame({.to = next.from, .from = next.to, .body = *answer}), 0);
    } else if (!answer && !first_failure_ && next.to != broadcast) {
      first_failure_ = answer.error();
    }
    send_next();
  };
  command passed{.body = next.body,
                 .effect = effect::unknown,
                 .done = answered,
                 .to = next.to,
                 .from = next.from};
  const bool is_for_our_radio = next.to == broadcast || next.to == queue_.radio().value_or(next.to);
  const auto keying = read_civ_keying(next.body);
  if (keying && keying->is_stop && is_for_our_radio) {
    ptt_.stop(next.body, [answered](const std::optional<failure>& why) {
      answered(why ? result<std::string>(*why) : std::string(verdict_done));
    });
  } else if (keying && is_for_our_radio) {
    ptt_.key_for_other(*keying, std::move(passed));
  } else if (keying && !keying->is_stop && !radio_.is_keyed()) {
    answered(keys_another_radio());
  } else {
    queue_.add(std::move(passed));
  }
}

}  // namespace hambridge::civ
