#include "session.hpp"

#include "hambridge/endpoint.hpp"
#include "hambridge/text.hpp"

namespace hambridge::js8call {
namespace {

using namespace std::chrono_literals;

constexpr double characters_per_frame = 10;
constexpr int tuning_id = 7;  // JS8Call echoes it in its answer.
constexpr int lowest_offset_hz = 500;
constexpr int highest_offset_hz = 3000;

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

session::session(context& host, link_port& port, outlet out, std::string left_in_box)
    : host_(host),
      port_(port),
      out_(std::move(out)),
      box_(host,
           {.ask = [this](std::string_view type, const std::string& value) { ask(type, value); },
            .is_channel_busy = [this] { return host_.now() < clear_at_; },
            .on_change = [this] { update(); }},
           std::move(left_in_box)),
      probe_timer_(host),
      busy_timer_(host) {
  probe();
}

// Always one whole, valid line: after a bad or empty one JS8Call stalls.
void session::ask(std::string_view type, const std::string& value, const json& parameters) const {
  out_.send(to_text({{"type", type}, {"value", value}, {"params", parameters}}) + "\n");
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
  box_.probe();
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
    box_.heard_frame();
  } else if (type == "RIG.PTT") {
    heard_ptt(value, parameters);
  } else if (type == "RIG.TX_HALT") {
    box_.heard_halt();
  } else if (type == "TX.TEXT") {
    box_.heard_contents(value);
  } else if (type == "STATION.CALLSIGN") {
    probe_answered_ = true;
    callsign_ = upper(trim(value));
  } else if (type == "STATION.GRID") {
    grid_ = value;
  } else if (type == "MODE.SPEED") {
    speed_code_ = number_in(parameters, "SPEED", -1);
  } else if (type == "RIG.FREQ") {
    offset_hz_ = number_in(parameters, "OFFSET");
    if (number_in(parameters, "_ID") == tuning_id) {
      report_tuning();
    }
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
      // The sender has unkeyed before the next slot, so that one is not to be missed.
      clear_at_ = std::min(host_.now() + host_.options().time("turnaround"), box_.next_handover());
    }
  }
}

// Its clock may be on another computer, or set off by the operator to match the other stations.
void session::heard_ptt(const std::string& value, const json& parameters) {
  constexpr double latest_utc = 1e14;
  if (const auto utc = parameters.find("UTC");
      utc != parameters.end() && utc->is_number_unsigned() && *utc < latest_utc) {
    a_minute_start_ = host_.now() - duration(utc->get<std::int64_t>()) % 1min;
  }
  if (value == "off") {
    box_.heard_ptt_off();
  }
}

void session::write(const std::string& text, completion done) {
  update();
  box_.write(text, std::move(done));
}

void session::cancel_write() {
  box_.cancel_write();
  update();
}

void session::set(const request<set_tuning>& asked) {
  const auto wanted = speed_named(asked->speed.value_or("Normal"));
  const int offset_hz = asked->offset_hz.value_or(lowest_offset_hz);
  if (!wanted) {
    asked.fail(wanted.error());
  } else if (offset_hz < lowest_offset_hz || offset_hz > highest_offset_hz) {
    asked.fail(invalid(
        fmt::format("field 'offset_hz' must be {} to {}", lowest_offset_hz, highest_offset_hz)));
  } else if ((tuning_ && tuning_->is_open()) || box_.is_sending() || box_.is_in_the_way()) {
    asked.fail({"busy", "JS8Call is sending, or being set; try again"});
  } else {
    tuning_ = asked;
    if (asked->speed) {
      ask("MODE.SET_SPEED", "", {{"SPEED", wanted->code}});
    }
    if (asked->offset_hz) {
      ask("RIG.SET_FREQ", "", {{"OFFSET", offset_hz}});
    }
    ask("MODE.GET_SPEED");
    ask("RIG.GET_FREQ", "", {{"_ID", tuning_id}});
  }
}

void session::report_tuning() {
  const auto asked = std::exchange(tuning_, std::nullopt);
  if (!asked) {
    return;
  }
  const tuning now{.speed = std::string(speed_heard(speed_code_.value_or(-1)).name),
                   .offset_hz = offset_hz_.value_or(0)};
  if (lower(trim((*asked)->speed.value_or(now.speed))) != lower(now.speed)) {
    // JS8Call 2.2 has ticked the speed in its menu, and would take it up at the next change there.
    ask("MODE.SET_SPEED", "", {{"SPEED", speed_code_.value_or(0)}});
    asked->fail(
        {"modem", fmt::format("JS8Call has stayed at {} speed, with the offset {} Hz; not every "
                              "version can be told its speed, so choose it in the Mode menu",
                              now.speed, now.offset_hz)});
  } else if ((*asked)->offset_hz.value_or(now.offset_hz) != now.offset_hz) {
    asked->fail(
        {"modem", fmt::format("JS8Call has taken the offset {} Hz instead", now.offset_hz)});
  } else {
    asked->done(now);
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
  if (!callsign_ || !grid_ || !speed_code_ || !box_.is_known()) {
    return;
  }
  const auto now = host_.now();
  const speed own = speed_heard(*speed_code_);
  // Every speed has a slot that begins with the minute.
  const auto slot_start =
      a_minute_start_.value_or(now - host_.wall_now().time_since_epoch() % 1min);
  box_.set_slots(own.slot, slot_start);
  port_.set_traits({.mode = "JS8 " + std::string(own.name),
                    .characters_per_second = characters_per_frame / in_seconds(own.slot),
                    .overhead = own.slot,
                    .slot = own.slot,
                    .turnaround = host_.options().time("turnaround"),
                    .a_slot_start = slot_start});
  const auto misconfigured = setup_problem();
  port_.set_busy(now < clear_at_ || box_.is_in_the_way());
  port_.set_up(misconfigured.empty());
  was_up_ = true;
  if (now < clear_at_) {
    busy_timer_.at(clear_at_, [this] { update(); });
  }

  const auto problem = misconfigured.empty() ? box_.problem() : misconfigured;
  host_.set_health(
      problem.empty(),
      problem.empty() ? "connected to JS8Call, at " + std::string(own.name) + " speed" : problem);
}

}  // namespace hambridge::js8call
