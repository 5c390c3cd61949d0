#include "modem.hpp"

#include "hambridge/endpoint.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"
#include "modes.hpp"

namespace hambridge::fldigi {
namespace {

using namespace std::chrono_literals;

// Far more often than fldigi's 4096 bytes can fill, at which it discards them all.
constexpr duration poll_interval = 100ms;
constexpr duration keying_time = 3s;
// The 8PSK modes report a perfect signal on digital silence, so a signal must also yield text.
constexpr duration longest_preamble = 3s;
constexpr const char* known_key = "answered_as_fldigi";

std::string text_of(const json& value) {
  return value.is_string() ? value.get<std::string>() : "";
}

// XML cannot carry the other controls, and fldigi would cut the text at them.
bool is_sendable(std::string_view text) {
  return !text.empty() && is_utf8(text) && std::ranges::none_of(text, [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t';
  });
}

}  // namespace

option_table option_rows() {
  return {{.name = "host",
           .help = "Where fldigi runs",
           .default_value = "127.0.0.1",
           .check = check_host},
          {.name = "port",
           .type = option_type::integer,
           .help = "Its XML-RPC port",
           .default_value = "7362",
           .min = 1,
           .max = 65535},
          {.name = "mode",
           .type = option_type::choice,
           .help = "Set at every connect; fldigi's own if left out",
           .choices = supported_modes()},
          {.name = "carrier_hz",
           .type = option_type::integer,
           .help = "Audio frequency, set at every connect; fldigi's own if left out",
           .min = 200,
           .max = 3800},
          {.name = "squelch",
           .type = option_type::integer,
           .help = "Squelch level, set and switched on at every connect; 50 suits most modes",
           .max = 100},
          {.name = "busy_quality",
           .type = option_type::integer,
           .help = "The signal quality from which the channel counts as busy",
           .default_value = "50",
           .min = 1,
           .max = 100},
          {.name = "turnaround",
           .type = option_type::duration,
           .help = "Wait after another station's last character, as it unkeys later",
           .default_value = "1.5s",
           .max = 60'000},
          {.name = "timeout",
           .type = option_type::duration,
           .help = "How long fldigi may take to answer",
           .default_value = "5s",
           .min = 100,
           .max = 60'000}};
}

modem::modem(context& host, rpc_channel& rpc)
    : host_(host),
      rpc_(rpc),
      address_(to_string(endpoint_of(host.options()))),
      delays_(500ms, 5s),
      pause_(host) {}

void modem::start(link_port& port) {
  port_ = &port;
  host_.set_health(false, "connecting to fldigi at " + address_);
  greet();
}

void modem::stop(task stopped) {
  stopped_ = std::move(stopped);
  cancel_write();
  if (!greeted_) {
    stopped_();
  }
}

void modem::exchange(const std::vector<rpc_call>& calls, step then) {
  exchanging_ = true;
  pause_.cancel();
  rpc_.exchange(calls, [this, then](const result<json>& reply) {
    exchanging_ = false;
    reply ? (this->*then)(*reply) : failed(reply.error());
  });
}

void modem::failed(const failure& why) {
  const bool was_greeted = std::exchange(greeted_, false);
  must_unkey_ = must_unkey_ || keyed_at_;
  keyed_at_.reset();
  to_send_.reset();
  done_ = nullptr;
  mode_.clear();
  port_->set_up(false);
  if (stopped_) {
    stopped_();
    return;
  }
  // fldigi's ARQ and KISS ports put whatever they receive on the air, our request included.
  if (why.code == "silent" && !was_greeted && host_.store().get(known_key) != json(address_)) {
    host_.set_health(false,
                     fmt::format("{} does not answer in HTTP, and is not tried again: another "
                                 "of fldigi's ports might transmit the request. Set 'port' to "
                                 "its XML-RPC port, usually 7362, or restart the gateway",
                                 address_));
    return;
  }
  host_.set_health(false, why.code == "unavailable"
                              ? why.message + "; is fldigi running, and is 'port' its XML-RPC port?"
                              : fmt::format("fldigi at {}: {}", address_, why.message));
  pause_.after(delays_.next(), [this] { greet(); });
}

void modem::greet() {
  exchange({{"fldigi.name"}}, &modem::greeted);
}

void modem::greeted(const json& results) {
  if (text_of(results[0]) != "fldigi") {
    failed(invalid("it is another program; set 'port' to fldigi's XML-RPC port"));
    return;
  }
  greeted_ = true;
  host_.store().put(known_key, address_);
  host_.count("connections");
  must_unkey_ ? next() : set_up();
}

void modem::set_up() {
  const auto& given = host_.options();
  // First, whatever fldigi heard while nobody polled: answering an old poll now would be an
  // accident.
  std::vector<rpc_call> calls{{"rx.get_data"}};
  if (given.has("mode")) {
    calls.push_back({"modem.set_by_name", json::array({given.text("mode")})});
  }
  // After the mode, whose change resets it.
  if (given.has("carrier_hz")) {
    calls.push_back({"modem.set_carrier", json::array({given.integer("carrier_hz")})});
  }
  if (given.has("squelch")) {
    calls.push_back({"main.set_squelch", json::array({true})});
    calls.push_back(
        {"main.set_squelch_level", json::array({static_cast<double>(given.integer("squelch"))})});
  }
  exchange(calls, &modem::go_on);
}

void modem::go_on(const json& /*results*/) {
  pause_.after(must_unkey_ || stopped_ ? 0ms : poll_interval, [this] { next(); });
}

void modem::next() {
  if (exchanging_ || !greeted_) {
    return;
  }
  if (must_unkey_) {
    // All three: after main.abort alone, the rest would go out in front of the next message.
    exchange({{"main.rx"}, {"main.abort"}, {"text.clear_tx"}}, &modem::unkeyed);
  } else if (stopped_) {
    stopped_();
  } else if (to_send_) {
    keyed_at_ = host_.now();
    seen_keyed_ = false;
    const json text = json::array({*to_send_});
    to_send_.reset();
    // add_tx_queu (so spelled) is literal and unkeys by itself. add_tx would obey ^r, ^i and the
    // like. A draft in the window would go out too, so it is cleared.
    exchange({{"text.clear_tx"}, {"text.add_tx_queu", text}, {"main.tx"}}, &modem::go_on);
  } else {
    exchange({{"rx.get_data"},
              {"modem.get_quality"},
              {"main.get_trx_state"},
              {"modem.get_name"},
              {"main.get_trx_status"}},
             &modem::polled);
  }
}

void modem::unkeyed(const json& results) {
  must_unkey_ = false;
  keyed_at_.reset();
  mode_.empty() && !stopped_ ? set_up() : go_on(results);
}

void modem::polled(const json& results) {
  // The state turns to RX while the last audio is still playing. The status is the T/R button,
  // which comes up with PTT; until then fldigi ignores main.tx, but keeps its text for the next.
  const bool keyed = text_of(results[2]) != "RX" || text_of(results[4]) == "tx";
  if (follow_mode(text_of(results[3]))) {
    follow_transmission(keyed);
    follow_channel(text_of(results[0]), results[1].is_number() ? results[1].get<double>() : 0,
                   keyed);
    delays_.reset();
  } else if (host_.options().has("mode") && !must_unkey_) {
    pause_.after(delays_.next(), [this] { set_up(); });
    return;
  }
  to_send_ ? next() : go_on(results);
}

// The name is read back, as fldigi takes a wrong one without a fault. The operator or RSID may
// change the mode too.
bool modem::follow_mode(const std::string& mode) {
  auto traits = traits_of_mode(mode);
  if (std::exchange(mode_, mode) == mode) {
    return traits.has_value();
  }
  if (!traits) {
    must_unkey_ = keyed_at_.has_value();
    to_send_.reset();
    done_ = nullptr;
    port_->set_up(false);
    host_.set_health(false,
                     fmt::format("fldigi is in the mode {}; set the option 'mode', or Op Mode "
                                 "in fldigi, to one of {}",
                                 cite(mode), join(supported_modes())));
    return false;
  }
  traits->turnaround = host_.options().time("turnaround");
  port_->set_traits(*traits);
  // Listen before the first transmission: the quality takes a moment to show a signal.
  clear_at_ = host_.now() + 1s;
  port_->set_busy(true);
  port_->set_up(true);
  host_.set_health(true, fmt::format("connected to fldigi at {}, in {}", address_, mode));
  return true;
}

void modem::follow_transmission(bool keyed) {
  if (!keyed_at_ || must_unkey_) {
    return;
  }
  if (keyed) {
    seen_keyed_ = true;
  } else if (seen_keyed_) {
    keyed_at_.reset();
    end_write(std::nullopt);
  } else if (host_.now() - *keyed_at_ > keying_time) {
    must_unkey_ = true;
    end_write(failure{"modem", "fldigi did not transmit; is it set to receive only?"});
  }
}

// fldigi keys over anybody, so listening first is up to us. Bytes alone prove nothing: an open
// squelch makes them from noise.
void modem::follow_channel(const std::string& received, double quality, bool keyed) {
  const auto now = host_.now();
  const bool strong =
      !keyed && quality >= static_cast<double>(host_.options().integer("busy_quality"));
  if (strong && (!strong_ || !received.empty())) {
    sign_of_life_ = now;
  }
  strong_ = strong;
  const bool signal = strong && now - sign_of_life_ < longest_preamble;
  if (!received.empty()) {
    port_->receive(received, 0);
    clear_at_ = signal || receiving_ ? now + host_.options().time("turnaround") : clear_at_;
  }
  if (std::exchange(receiving_, signal) && !signal) {
    port_->end_reception(0);
  }
  port_->set_busy(signal || now < clear_at_ || (keyed && !keyed_at_));
}

void modem::write(std::string bytes, completion done) {
  if (!is_sendable(bytes)) {
    done(invalid("fldigi carries only UTF-8 text without control characters"));
    return;
  }
  to_send_ = std::move(bytes);
  done_ = std::move(done);
  next();
}

void modem::cancel_write() {
  to_send_.reset();
  done_ = nullptr;
  must_unkey_ = must_unkey_ || keyed_at_;
  next();
}

void modem::end_write(const std::optional<failure>& outcome) {
  if (done_) {
    std::exchange(done_, nullptr)(outcome);
  }
}

}  // namespace hambridge::fldigi
