#include "session.hpp"

#include "hambridge/endpoint.hpp"
#include "hambridge/text.hpp"

namespace hambridge::js8call {
namespace {

using namespace std::chrono_literals;

constexpr double characters_per_frame = 10;

std::string text_in(const json& object, const char* key) {
  const auto found = object.find(key);
  return found != object.end() && found->is_string() ? found->get<std::string>() : "";
}

int number_in(const json& object, const char* key, int otherwise = 0) {
  const auto found = object.find(key);
  const bool fits =
      found != object.end() && found->is_number() && std::abs(found->get<double>()) < 1e6;
  return fits ? found->get<int>() : otherwise;
}

// JS8Call shows the text in capitals, with the callsign in front, and only the last 1024
// characters.
bool is_rest_of(std::string_view box, std::string_view text) {
  const std::string ours = upper(trim(text));
  const std::string shown = upper(trim(box));
  return !ours.empty() && (shown.ends_with(ours) || ours.ends_with(shown));
}

}  // namespace

option_table option_rows() {
  return {{.name = "host",
           .help = "Where JS8Call runs",
           .default_value = "127.0.0.1",
           .check = check_host},
          {.name = "port",
           .type = option_type::integer,
           .help = "Its TCP API port",
           .default_value = "2442",
           .min = 1,
           .max = 65535},
          {.name = "lost_marker",
           .help = "What JS8Call shows for missing frames, if the operator has changed it",
           .default_value = std::string(lost_frames_marker)},
          {.name = "turnaround",
           .type = option_type::duration,
           .help = "Wait after another station's last frame is decoded, as it unkeys later",
           .default_value = "1.5s",
           .max = 60'000},
          {.name = "timeout",
           .type = option_type::duration,
           .help = "How often JS8Call is probed, and how long it may take to answer",
           .default_value = "10s",
           .min = 100,
           .max = 60'000}};
}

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

session::session(context& host, link_port& port, outlet out, std::string left_in_box)
    : host_(host),
      port_(port),
      out_(std::move(out)),
      text_(std::move(left_in_box)),
      probe_timer_(host),
      frame_timer_(host),
      busy_timer_(host) {
  probe();
}

// Always one whole, valid line: after a bad or empty one JS8Call stalls.
void session::ask(std::string_view type, const std::string& value) {
  boxes_asked_ += type == "TX.GET_TEXT" ? 1 : 0;
  out_.send(to_text({{"type", type}, {"value", value}, {"params", json::object()}}) + "\n");
}

// PING gets no answer, so the callsign stands in for it.
void session::probe() {
  if (!std::exchange(probe_answered_, false)) {
    out_.give_up(
        "it does not answer; in its Reporting settings, turn on Accept TCP Requests "
        "(AcceptTCPRequests)");
    return;
  }
  for (const char* type :
       {"STATION.GET_CALLSIGN", "STATION.GET_GRID", "MODE.GET_SPEED", "RIG.GET_FREQ"}) {
    ask(type);
  }
  if (sending_ == sending::no) {
    ask("TX.GET_TEXT");
  }
  probe_timer_.after(host_.options().time("timeout"), [this] { probe(); });
}

void session::receive(std::string_view bytes) {
  for (auto end = bytes.find('\n'); end != std::string_view::npos; end = bytes.find('\n')) {
    line_.append(bytes.substr(0, end));
    bytes.remove_prefix(end + 1);
    if (const auto message = parse_payload(line_); message && line_.size() <= max_line) {
      handle(*message);
    } else {
      host_.reject("bad_line", "JS8Call sent " + cite(line_));
    }
    line_.clear();
  }
  line_.append(bytes.substr(0, max_line + 1 - std::min(line_.size(), max_line + 1)));
  update();
}

void session::handle(const json& message) {
  const auto type = text_in(message, "type");
  const auto value = text_in(message, "value");
  const json parameters = message.value("params", json());
  if (type == "RX.ACTIVITY") {
    heard_frame(value, parameters);
  } else if (type == "RX.DIRECTED") {
    heard_end(parameters);  // Its text has come already, as frames.
  } else if (type == "TX.FRAME") {
    heard_own_frame();
  } else if (type == "RIG.PTT" && value == "off") {
    ask("TX.GET_TEXT");  // PTT drops after every frame. Only an empty box means the end.
  } else if (type == "TX.TEXT") {
    heard_box(value);
  } else if (type == "STATION.CALLSIGN") {
    probe_answered_ = true;
    callsign_ = upper(trim(value));
  } else if (type == "STATION.GRID") {
    grid_ = value;
  } else if (type == "MODE.SPEED") {
    speed_code_ = number_in(parameters, "SPEED", -1);
  } else if (type == "RIG.FREQ") {
    offset_hz_ = number_in(parameters, "OFFSET");
  } else if (type == "API.ERROR" && !callsign_) {
    out_.give_up("it answers " + cite(value) +
                 "; if another program is attached, raise TCP Max Connections (TCPMaxConnections)");
  } else if (type == "API.ERROR") {
    host_.reject("api_error", "JS8Call answers " + cite(value));
  }
}

bool session::is_near(int offset_hz, const speed& at) const {
  const int widest = std::max(at.bandwidth_hz, speed_heard(speed_code_.value_or(-1)).bandwidth_hz);
  return !offset_hz_ || std::abs(offset_hz - *offset_hz_) < widest;
}

void session::heard_frame(const std::string& text, const json& parameters) {
  const auto offset_hz = number_in(parameters, "OFFSET");
  const speed at = speed_heard(number_in(parameters, "SPEED", -1));
  const auto channel = channels_.assign(offset_hz, at, text, host_.now());
  if (!channel) {
    host_.count("duplicate_frames");
    return;
  }
  if (text == host_.options().text("lost_marker")) {
    port_.receive(lost_frames_marker, *channel);
    return;
  }
  host_.count("frames");
  port_.receive(text, *channel);
  // Long enough to sit out one lost frame.
  if (is_near(offset_hz, at)) {
    clear_at_ = host_.now() + at.slot * 9 / 4;
  }
}

// It comes with the last frame. If that was lost it comes a minute late, and then means nothing.
void session::heard_end(const json& parameters) {
  const auto offset_hz = number_in(parameters, "OFFSET");
  const speed at = speed_heard(number_in(parameters, "SPEED", -1));
  if (const auto channel = channels_.just_heard(offset_hz, at, host_.now())) {
    port_.end_reception(*channel);
    if (is_near(offset_hz, at)) {
      clear_at_ = host_.now() + host_.options().time("turnaround");
    }
  }
}

void session::heard_own_frame() {
  last_own_frame_ = host_.now();
  if (sending_ == sending::no || sending_ == sending::checking_box) {
    box_occupied_ = true;  // The operator's message, or an automatic reply.
    return;
  }
  sending_ = sending::on_air;
  send_problem_.clear();
  await_frame();
}

void session::heard_box(const std::string& contents) {
  // The answers to earlier questions may be from before what we did last.
  boxes_asked_ = std::max(boxes_asked_ - 1, 0);
  if (boxes_asked_ > 0) {
    return;
  }
  box_known_ = true;
  box_occupied_ = !trim(contents, " \n").empty();
  if (sending_ == sending::checking_box && box_occupied_) {
    // It would wait there unseen, and go out whenever somebody clears the box.
    text_.clear();
    end_write(failure{"busy", "JS8Call's outgoing box is not empty"});
  } else if (sending_ == sending::checking_box) {
    ask("TX.SEND_MESSAGE", text_);
    sending_ = sending::handed_over;
    await_frame();
  } else if (sending_ == sending::on_air && !box_occupied_) {
    text_.clear();
    end_write(std::nullopt);
  } else if (sending_ == sending::no && box_occupied_ && is_rest_of(contents, text_)) {
    ask("TX.SET_TEXT");  // Ours, and abandoned. This is ignored while JS8Call is transmitting.
  } else if (sending_ == sending::no) {
    text_.clear();
  }
}

// Failure is silent, so only a frame proves that JS8Call is sending.
void session::await_frame() {
  frame_timer_.after(speed_heard(speed_code_.value_or(-1)).slot * 5 / 2, [this] {
    ask("TX.SET_TEXT");
    send_problem_ = sending_ == sending::on_air
                        ? "JS8Call stopped in the middle of a message"
                        : "JS8Call did not transmit; turn on its automatic replies (AUTO, "
                          "AutoreplyOnAtStartup) and set its idle timeout (TxIdleWatchdog) to 0";
    end_write(failure{"modem", send_problem_});
    ask("TX.GET_TEXT");
    update();
  });
}

void session::write(const std::string& text, completion done) {
  if (const auto problem = check_text(text)) {
    done(problem);
  } else if (sending_ != sending::no) {
    done(failure{"busy", "JS8Call is still sending, and would drop a second message"});
  } else {
    text_ = trim(text, " \n");
    done_ = std::move(done);
    sending_ = sending::checking_box;
    ask("TX.GET_TEXT");
  }
}

// There is no way to stop JS8Call once it has begun. Until then, emptying its box does it.
void session::cancel_write() {
  done_ = nullptr;
  if (sending_ == sending::checking_box) {
    text_.clear();
    end_write(std::nullopt);
  } else if (sending_ == sending::handed_over) {
    ask("TX.SET_TEXT");
    end_write(std::nullopt);
    box_occupied_ = true;
    ask("TX.GET_TEXT");
  } else if (sending_ == sending::on_air) {
    host_.reject("cannot_stop", "JS8Call cannot be stopped; press HALT there to end the message");
  }
  update();
}

void session::end_write(const std::optional<failure>& outcome) {
  sending_ = sending::no;
  frame_timer_.cancel();
  if (done_) {
    std::exchange(done_, nullptr)(outcome);
  }
}

std::string session::setup_problem() const {
  if (callsign_ == "" || grid_ == "") {
    return "set My Callsign (MyCall) and My Maidenhead Grid Locator (MyGrid) in JS8Call";
  }
  if (speed_of(speed_code_.value_or(-1)) == nullptr) {
    return fmt::format(
        "JS8Call is at a speed that is not known here (code {}); choose another in its Mode menu",
        speed_code_.value_or(-1));
  }
  const auto ours = split(host_.station().callsign, ' ').front();
  if (callsign_ != ours) {
    return fmt::format(
        "JS8Call's callsign (MyCall) is {}, and station.callsign is {}; it puts its "
        "own in front of every message, so they must be the same",
        cite(callsign_.value_or("")), cite(ours));
  }
  return "";
}

void session::update() {
  if (!callsign_ || !grid_ || !speed_code_ || !box_known_) {
    return;
  }
  const auto now = host_.now();
  const speed own = speed_heard(*speed_code_);
  port_.set_traits({.mode = "JS8 " + std::string(own.name),
                    .characters_per_second = characters_per_frame / in_seconds(own.slot),
                    .overhead = own.slot,
                    .slot = own.slot,
                    .turnaround = host_.options().time("turnaround")});
  const auto misconfigured = setup_problem();
  const bool is_abandoned = sending_ != sending::no && !done_;
  port_.set_busy(now < clear_at_ || is_abandoned || (box_occupied_ && sending_ == sending::no));
  port_.set_up(misconfigured.empty());
  was_up_ = true;
  if (now < clear_at_) {
    busy_timer_.at(clear_at_, [this] { update(); });
  }

  std::string problem = misconfigured.empty() ? send_problem_ : misconfigured;
  if (problem.empty() && box_occupied_ && sending_ == sending::no &&
      now - last_own_frame_ > own.slot * 2) {
    problem = "text is waiting in JS8Call's outgoing box; send or clear it";
  }
  host_.set_health(
      problem.empty(),
      problem.empty() ? "connected to JS8Call, at " + std::string(own.name) + " speed" : problem);
}

}  // namespace hambridge::js8call
