// The request `set`, and the carrier after somebody else's change of mode.

#include "hambridge/text.hpp"
#include "modem.hpp"

namespace hambridge::fldigi {

void modem::set(const request<set_tuning>& asked) {
  const auto wrong_mode = asked->mode ? check_mode(asked->mode.value_or("")) : std::nullopt;
  const int carrier_hz = asked->carrier_hz.value_or(lowest_carrier_hz);
  if (wrong_mode) {
    asked.fail(invalid(
        fmt::format("field 'mode' cannot be {}: {}", cite(asked->mode.value_or("")), *wrong_mode)));
  } else if (carrier_hz < lowest_carrier_hz || carrier_hz > highest_carrier_hz) {
    asked.fail(invalid(
        fmt::format("field 'carrier_hz' must be {} to {}", lowest_carrier_hz, highest_carrier_hz)));
  } else if (!greeted_) {
    asked.fail({"link_down", "fldigi at " + address_ + " cannot be reached"});
  } else if (tuning_ || to_send_ || on_air_) {
    asked.fail({"busy", "fldigi is transmitting, or being set; try again"});
  } else {
    tuning_ = asked;
    next();
  }
}

void modem::tune(const json& before) {
  if (!tuning_ || before[1] == "TX") {
    end_tuning(failure{"busy", "fldigi is transmitting; try again"});
    go_on(before);
    return;
  }
  const set_tuning& asked = **tuning_;
  // A change of mode resets the carrier.
  const json carrier_hz = asked.carrier_hz ? json(*asked.carrier_hz) : before[0];
  exchange({asked.mode ? rpc_call{"modem.set_by_name", json::array({mode_named(*asked.mode)})}
                       : rpc_call{"modem.get_name"},
            {"modem.set_carrier", json::array({carrier_hz})}},
           &modem::tuned);
}

void modem::tuned(const json& results) {
  if (!tuning_ || results[0] == no_such_mode) {
    end_tuning(invalid("field 'mode': this fldigi has no such mode"));
    go_on(results);
    return;
  }
  const set_tuning& asked = **tuning_;
  if (asked.mode) {
    wanted_mode_ = mode_named(*asked.mode);
    is_mode_refused_ = false;
    mode_.clear();
  }
  wanted_carrier_hz_ = asked.carrier_hz ? asked.carrier_hz : wanted_carrier_hz_;
  exchange({{"modem.get_name"}, {"modem.get_carrier"}}, &modem::report_tuning);
}

void modem::report_tuning(const json& results) {
  const auto mode = results[0].is_string() ? results[0].get<std::string>() : "";
  follow_mode(mode);
  end_tuning(
      tuning{.mode = mode, .carrier_hz = results[1].is_number() ? results[1].get<int>() : 0});
  go_on(results);
}

// Most RSIDs also bring the sender's frequency. The two-part ones, as of PSK250RC3, leave fldigi at
// its default, where it hears nothing more.
void modem::restore_carrier(const json& results) {
  constexpr int default_carrier_hz = 1500;
  if (results[0] != default_carrier_hz) {
    go_on(results);
    return;
  }
  exchange({{"modem.set_carrier", json::array({wanted_carrier_hz_.value_or(default_carrier_hz)})}},
           &modem::go_on);
}

void modem::end_tuning(const result<tuning>& outcome) {
  if (const auto asked = std::exchange(tuning_, std::nullopt)) {
    outcome ? asked->done(*outcome) : asked->fail(outcome.error());
  }
}

}  // namespace hambridge::fldigi
