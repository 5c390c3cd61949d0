#include "modem.hpp"

#include "hambridge/endpoint.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::fldigi {
namespace {

using namespace std::chrono_literals;

// Far more often than fldigi's 4096 bytes can fill, at which it discards them all.
constexpr duration poll_interval = 100ms;
constexpr duration keying_time = 3s;
constexpr duration txid_time = 2400ms;
constexpr const char* did_not_transmit = "fldigi did not transmit; is it set to receive only?";
constexpr const char* left_over_key = "holds_unsent_text";
constexpr const char* known_key = "answered_as_fldigi";

std::string text_of(const json& value) {
  return value.is_string() ? value.get<std::string>() : "";
}

// With room for a TxID that the operator has switched on, and for a mode that is yet to be timed.
duration longest_preamble(const link_traits& mode) {
  return mode.overhead + txid_time + 3 * mode.longest_pause + keying_time;
}

// XML cannot carry the other controls, and fldigi would cut the text at them.
bool is_sendable(std::string_view text) {
  return !text.empty() && is_utf8(text) && std::ranges::none_of(text, [](char c) {
    return static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t';
  });
}

}  // namespace

modem::modem(context& host, rpc_channel& rpc)
    : host_(host),
      rpc_(rpc),
      address_(to_string(endpoint_of(host.options()))),
      wanted_mode_(mode_named(host.options().text_or("mode", ""))),
      wanted_carrier_hz_(host.options().has("carrier_hz")
                             ? std::optional(static_cast<int>(host.options().integer("carrier_hz")))
                             : std::nullopt),
      speeds_(host.store()),
      delays_(500ms, 5s),
      pause_(host) {}

void modem::start(link_port& port) {
  port_ = &port;
  host_.serve<set_tuning>([this](const auto& asked) { set(asked); });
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
  must_unkey_ = must_unkey_ || on_air_ || is_flushing_;
  is_flushing_ = false;
  to_send_.reset();
  done_ = nullptr;
  mode_.clear();
  port_->set_up(false);
  end_tuning(failure{"link_down", "fldigi cannot be reached: " + why.message});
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
  if (!wanted_mode_.empty()) {
    calls.push_back({"modem.set_by_name", json::array({wanted_mode_})});
  }
  // After the mode, whose change resets it.
  if (wanted_carrier_hz_) {
    calls.push_back({"modem.set_carrier", json::array({*wanted_carrier_hz_})});
  }
  if (given.has("squelch")) {
    calls.push_back({"main.set_squelch", json::array({true})});
    calls.push_back(
        {"main.set_squelch_level", json::array({static_cast<double>(given.integer("squelch"))})});
  }
  for (const std::string option : {"rsid", "txid"}) {
    if (given.has(option)) {
      calls.push_back({"main.set_" + option, json::array({given.flag(option)})});
    }
  }
  exchange(calls, &modem::was_set_up);
}

void modem::was_set_up(const json& results) {
  is_mode_refused_ = !wanted_mode_.empty() && text_of(results[1]) == no_such_mode;
  mode_.clear();
  go_on(results);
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
    exchange(
        {{"main.get_trx_status"}, {"tx.get_data"}, {"main.rx"}, {"main.abort"}, {"text.clear_tx"}},
        &modem::unkeyed);
  } else if (stopped_) {
    stopped_();
  } else if (tuning_) {
    exchange({{"modem.get_carrier"}, {"main.get_trx_state"}}, &modem::tune);
  } else if (std::exchange(has_new_mode_, false) && wanted_carrier_hz_) {
    exchange({{"modem.get_carrier"}}, &modem::restore_carrier);
  } else if (to_send_ && !is_flushing_) {
    key();
  } else {
    std::vector<rpc_call> calls{{"rx.get_data"},
                                {"modem.get_quality"},
                                {"main.get_trx_state"},
                                {"modem.get_name"},
                                {"main.get_trx_status"}};
    if (on_air_) {
      calls.push_back({"tx.get_data"});
    }
    exchange(calls, &modem::polled);
  }
}

void modem::key() {
  // Only lifting the T/R button empties fldigi's queue, and it has to be down for that. So this
  // waits for a transmission that the gate has allowed.
  if (host_.store().get(left_over_key)) {
    is_flushing_ = true;
    flush_began_ = host_.now();
    exchange({{"main.tx"}}, &modem::flush_once_keyed);
    return;
  }
  on_air_.emplace(to_send_.value_or(""), host_.now());
  const json text = json::array({std::exchange(to_send_, std::nullopt).value_or("")});
  // add_tx_queu (so spelled) is literal and unkeys by itself. add_tx would obey ^r, ^i and the
  // like. A draft in the window would go out too, so it is cleared.
  exchange({{"text.clear_tx"}, {"tx.get_data"}, {"text.add_tx_queu", text}, {"main.tx"}},
           &modem::go_on);
}

// Without a pause, so that the preamble is all that goes out.
void modem::flush_once_keyed(const json& results) {
  if (text_of(results[0]) != "tx" && host_.now() - flush_began_ < keying_time) {
    exchange({{"main.get_trx_status"}}, &modem::flush_once_keyed);
    return;
  }
  if (text_of(results[0]) != "tx") {
    to_send_.reset();
    end_write(failure{"modem", did_not_transmit});
  }
  must_unkey_ = true;
  next();
}

void modem::unkeyed(const json& results) {
  must_unkey_ = false;
  if (on_air_) {
    on_air_->hear(text_of(results[1]), host_.now());
  }
  if (text_of(results[0]) == "tx") {
    host_.store().erase(left_over_key);
  } else if (on_air_ && !on_air_->is_whole()) {
    host_.store().put(left_over_key, true);
  }
  on_air_.reset();
  // The next text must wait until fldigi is back in receive.
  is_flushing_ = true;
  mode_.empty() && !stopped_ ? set_up() : go_on(results);
}

void modem::polled(const json& results) {
  // The state turns to RX while the last audio is still playing. The status is the T/R button,
  // which comes up with PTT; until then fldigi ignores main.tx, but keeps its text for the next.
  const bool keyed = text_of(results[2]) != "RX" || text_of(results[4]) == "tx";
  if (const auto received = text_of(results[0]); !received.empty()) {
    port_->receive(received, 0);
  }
  is_flushing_ = is_flushing_ && keyed;
  if (on_air_ && results.size() > 5) {
    on_air_->hear(text_of(results[5]), host_.now());
  }
  has_new_mode_ = has_new_mode_ || (!mode_.empty() && mode_ != text_of(results[3]));
  if (follow_mode(text_of(results[3]))) {
    follow_transmission(keyed);
    follow_channel(!text_of(results[0]).empty(),
                   results[1].is_number() ? results[1].get<double>() : 0, keyed);
    delays_.reset();
  } else if (!wanted_mode_.empty() && !is_mode_refused_ && !must_unkey_) {
    pause_.after(delays_.next(), [this] { set_up(); });
    return;
  }
  to_send_ && !is_flushing_ ? next() : go_on(results);
}

// The operator or an RSID may change the mode at any time.
bool modem::follow_mode(const std::string& mode) {
  const bool is_usable = carries_text(mode) && !is_mode_refused_;
  if (std::exchange(mode_, mode) == mode) {
    return is_usable;
  }
  if (!is_usable) {
    must_unkey_ = on_air_.has_value();
    to_send_.reset();
    done_ = nullptr;
    port_->set_up(false);
    host_.set_health(
        false,
        is_mode_refused_
            ? fmt::format("fldigi has no mode {}; correct the option 'mode'", cite(wanted_mode_))
            : fmt::format("fldigi is in the mode {}; set the option 'mode', or Op Mode "
                          "in fldigi, to one that carries every character, such as PSK500R",
                          cite(mode)));
    return false;
  }
  take_traits();
  channel_.start(traits_, host_.now());
  port_->set_busy(true);
  port_->set_up(true);
  report_connected();
  return true;
}

void modem::report_connected() {
  host_.set_health(true, fmt::format("connected to fldigi at {}, in {}{}", address_, mode_,
                                     host_.now() < aborted_until_
                                         ? "; waiting, as its operator has stopped a transmission"
                                         : ""));
}

void modem::take_traits() {
  constexpr duration usual_tail = 1200ms;  // Which the option allows for.
  const auto& given = host_.options();
  traits_ = speeds_.traits_of(mode_);
  traits_.turnaround =
      given.time("turnaround") + std::max(duration(), -traits_.decoding_lag - usual_tail);
  traits_.overhead += given.has("txid") && given.flag("txid") ? txid_time : 0ms;
  port_->set_traits(traits_);
}

void modem::follow_transmission(bool keyed) {
  const auto now = host_.now();
  if (aborted_until_ != time_point() && now >= aborted_until_) {
    aborted_until_ = {};
    report_connected();
  }
  if (!on_air_ || must_unkey_) {
    return;
  }
  on_air_->was_seen_keyed = on_air_->was_seen_keyed || keyed || on_air_->has_begun();
  const auto waited = now - on_air_->keyed_at();
  if (!keyed && on_air_->was_seen_keyed && on_air_->is_whole()) {
    if (const auto speed = on_air_->speed_if_ended(now)) {
      speeds_.learn(mode_, speed->characters_per_second, speed->overhead);
      take_traits();
    }
    on_air_.reset();
    end_write(std::nullopt);
  } else if (!keyed && on_air_->was_seen_keyed) {
    must_unkey_ = true;
    aborted_until_ = now + host_.options().time("abort_pause");
    port_->set_busy(true);
    report_connected();
    end_write(failure{"aborted", "it was stopped in fldigi before all of it had gone out"});
  } else if (!on_air_->has_begun() && !on_air_->is_whole() &&
             waited > (keyed ? longest_preamble(traits_) : keying_time)) {
    // In receive-only, fldigi says that it is transmitting, and sends nothing.
    must_unkey_ = true;
    end_write(failure{"modem", did_not_transmit});
  }
}

void modem::follow_channel(bool has_text, double quality, bool keyed) {
  const auto threshold =
      static_cast<double>(host_.options().integer("busy_quality")) * quality_range(mode_);
  if (channel_.hear(has_text, !keyed && quality >= threshold, host_.now())) {
    port_->end_reception(0);
  }
  port_->set_busy(channel_.is_busy(host_.now()) || host_.now() < aborted_until_ ||
                  (keyed && !on_air_));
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
  must_unkey_ = must_unkey_ || on_air_;
  next();
}

void modem::end_write(const std::optional<failure>& outcome) {
  if (done_) {
    std::exchange(done_, nullptr)(outcome);
  }
}

}  // namespace hambridge::fldigi
