#pragma once

#include "carrier_sense.hpp"
#include "hambridge/backoff.hpp"
#include "hambridge/context.hpp"
#include "messages.hpp"
#include "modes.hpp"
#include "options.hpp"
#include "sent_text.hpp"
#include "xmlrpc.hpp"

namespace hambridge::fldigi {

/// Drives one fldigi: a loop of one exchange at a time, which sets it up, polls it and sends.
class modem final : public link_driver {
 public:
  modem(context& host, rpc_channel& rpc);

  void start(link_port& port);
  /// Unkeys first, if need be.
  void stop(task stopped);

  /// What it sets takes the place of the options, until a restart or a reload that changes them.
  void set(const request<set_tuning>& asked);

  void write(std::string bytes, completion done) override;
  void cancel_write() override;

 private:
  using step = void (modem::*)(const json& results);

  void exchange(const std::vector<rpc_call>& calls, step then);
  void failed(const failure& why);
  void greet();
  void greeted(const json& results);
  void set_up();
  void was_set_up(const json& results);
  void next();
  void go_on(const json& results);
  void polled(const json& results);
  bool follow_mode(const std::string& mode);
  void take_traits();
  void key();
  // In modem_tuning.cpp
  void tune(const json& before);
  void tuned(const json& results);
  void report_tuning(const json& results);
  void restore_carrier(const json& results);
  void end_tuning(const result<tuning>& outcome);

  void flush_once_keyed(const json& results);
  void follow_transmission(bool keyed);
  void report_connected();
  void follow_channel(bool has_text, double quality, bool keyed);
  void unkeyed(const json& results);
  void end_write(const std::optional<failure>& outcome);

  context& host_;
  rpc_channel& rpc_;
  link_port* port_ = nullptr;
  std::string address_;
  bool greeted_ = false;
  bool exchanging_ = false;
  std::string mode_;
  std::string wanted_mode_;  // Empty for fldigi's own.
  std::optional<int> wanted_carrier_hz_;
  std::optional<request<set_tuning>> tuning_;
  bool is_mode_refused_ = false;
  bool has_new_mode_ = false;  // By the operator or an RSID.
  std::optional<std::string> to_send_;
  completion done_;
  std::optional<sent_text> on_air_;  // While a transmission of ours may be under way.
  time_point aborted_until_;
  time_point flush_began_;
  bool is_flushing_ = false;
  bool must_unkey_ = false;
  mode_speeds speeds_;
  link_traits traits_;
  carrier_sense channel_;
  task stopped_;
  backoff delays_;
  timer pause_;
};

}  // namespace hambridge::fldigi
