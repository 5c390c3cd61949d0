#include "outgoing_box.hpp"

#include "hambridge/text.hpp"

namespace hambridge::js8call {
namespace {

// JS8Call keys 0.2 s before a slot.
constexpr duration handover_lead{500};

// JS8Call shows the text in capitals, with the callsign in front, with spaces of its own, and only
// the last 1024 characters.
bool is_rest_of(std::string_view box, std::string_view text) {
  const std::string ours = replace_all(upper(text), " ", "");
  const std::string shown = replace_all(upper(box), " ", "");
  return !ours.empty() && (shown.ends_with(ours) || ours.ends_with(shown));
}

}  // namespace

std::optional<failure> check_text(std::string_view text) {
  if (!std::ranges::all_of(text, [](char c) { return is_printable_ascii(c) || c == '\n'; })) {
    return invalid("JS8Call carries only printable ASCII, and drops the rest without a word");
  }
  // Such a message switches off JS8Call's receiver, transmitter and window.
  const auto core = upper(trim(text, " \n"));
  if (core.empty() || core.find_first_not_of(core.front()) == std::string::npos) {
    return invalid("JS8Call must not be given a message that is one character, repeated");
  }
  if (const auto macro = find_macro(text)) {
    return invalid("JS8Call might expand " + cite(*macro) + " as a macro");
  }
  return std::nullopt;
}

outgoing_box::outgoing_box(context& host, surroundings around, std::string left_in_box)
    : host_(host), around_(std::move(around)), text_(std::move(left_in_box)), timer_(host) {}

void outgoing_box::set_slots(duration length, time_point a_start) {
  slot_ = length;
  slot_start_ = a_start;
}

time_point outgoing_box::next_handover() const {
  const auto now = host_.now();
  const link_traits slots{.slot = slot_, .a_slot_start = slot_start_};
  return std::max(now, slot_from(slots, now - latest_join(slots)) - handover_lead);
}

// Both are answered with the box's contents.
void outgoing_box::ask_box(std::string_view type) {
  ++answers_due_;
  around_.ask(type, "");
}

void outgoing_box::write(const std::string& text, completion done) {
  if (const auto problem = check_text(text)) {
    done(problem);
    return;
  }
  if (is_sending()) {
    done(failure{"busy", "JS8Call is still sending, and would drop a second message"});
    return;
  }
  text_ = trim(text, " \n");
  done_ = std::move(done);
  stage_ = stage::awaiting_slot;
  timer_.at(next_handover(), [this] {
    stage_ = stage::checking_box;
    ask_box("TX.GET_TEXT");
  });
}

void outgoing_box::hand_over() {
  // In a box that is not empty it would wait unseen, and go out whenever somebody clears that.
  if (is_occupied_ || around_.is_channel_busy()) {
    text_.clear();
    end_write(failure{"busy", is_occupied_ ? "JS8Call's outgoing box is not empty"
                                           : "another station has begun to send"});
    return;
  }
  around_.ask("TX.SEND_MESSAGE", text_);
  stage_ = stage::handed_over;
  await_frame();
}

void outgoing_box::cancel_write() {
  done_ = nullptr;
  if (stage_ == stage::awaiting_slot || stage_ == stage::checking_box) {
    text_.clear();
    end_write(std::nullopt);
  } else if (is_sending()) {
    around_.ask("RIG.TX_HALT", "");
    ask_box("TX.SET_TEXT");
  }
}

void outgoing_box::probe() {
  if (stage_ == stage::idle) {
    may_clear_ = true;
    ask_box("TX.GET_TEXT");
  }
}

void outgoing_box::heard_frame() {
  last_frame_ = host_.now();
  if (stage_ != stage::handed_over && stage_ != stage::on_air) {
    is_occupied_ = true;  // The operator's message, or an automatic reply.
    return;
  }
  if (!done_) {
    host_.reject("cannot_stop",
                 "this JS8Call cannot be stopped; press HALT there to end the message");
  }
  stage_ = stage::on_air;
  send_problem_.clear();
  await_frame();
}

// PTT drops after every frame. Only an empty box means the end.
void outgoing_box::heard_ptt_off() {
  may_clear_ = true;
  ask_box("TX.GET_TEXT");
}

void outgoing_box::heard_halt() {
  if (is_sending() && !done_) {
    end_write(std::nullopt);
    is_occupied_ = true;
    heard_ptt_off();
  }
}

void outgoing_box::heard_contents(const std::string& contents) {
  // The answers to earlier questions may be from before what we did last.
  answers_due_ = std::max(answers_due_ - 1, 0);
  if (answers_due_ > 0) {
    return;
  }
  is_known_ = true;
  is_occupied_ = !trim(contents, " \n").empty();
  if (stage_ == stage::checking_box) {
    hand_over();
  } else if (!is_occupied_ &&
             (stage_ == stage::on_air || (stage_ == stage::handed_over && !done_))) {
    text_.clear();
    end_write(std::nullopt);
  } else if (stage_ == stage::idle && !(is_occupied_ && is_rest_of(contents, text_))) {
    text_.clear();
  } else if (stage_ == stage::idle && std::exchange(may_clear_, false)) {
    // Ours, and abandoned. Only once, as JS8Call may ignore this and still answer it.
    ask_box("TX.SET_TEXT");
  }
}

// Failure is silent, so only a frame proves that JS8Call is sending.
void outgoing_box::await_frame() {
  timer_.after(slot_ * 5 / 2, [this] {
    const char* why = stage_ == stage::on_air
                          ? "JS8Call stopped in the middle of a message"
                          : "JS8Call did not transmit; turn on its automatic replies (AUTO, "
                            "AutoreplyOnAtStartup) and set its idle timeout (TxIdleWatchdog) to 0";
    send_problem_ = done_ ? why : "";
    ask_box("TX.SET_TEXT");
    end_write(failure{"modem", why});
    around_.on_change();
  });
}

void outgoing_box::end_write(const std::optional<failure>& outcome) {
  stage_ = stage::idle;
  timer_.cancel();
  if (done_) {
    std::exchange(done_, nullptr)(outcome);
  }
}

std::string outgoing_box::problem() const {
  if (send_problem_.empty() && is_occupied_ && !is_sending() &&
      host_.now() - last_frame_ > slot_ * 2) {
    return "text is waiting in JS8Call's outgoing box; send or clear it";
  }
  return send_problem_;
}

std::string outgoing_box::unfinished_text() const {
  return stage_ == stage::awaiting_slot || stage_ == stage::checking_box ? "" : text_;
}

}  // namespace hambridge::js8call
