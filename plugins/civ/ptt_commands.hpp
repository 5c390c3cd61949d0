#pragma once

#include "command_queue.hpp"
#include "hambridge/civ_keying.hpp"
#include "hambridge/ptt.hpp"

namespace hambridge::civ {

inline failure keys_another_radio() {
  return invalid("it would key another radio, which nothing here would unkey");
}

/// Sends the commands that key the radio, and their stops, on behalf of a `ptt_keeper`.
class ptt_commands {
 public:
  ptt_commands(context& host, command_queue& queue);

  ptt_keeper& keeper() { return keeper_; }
  /// Through the gate.
  void key(std::optional<std::uint64_t> cause, const civ_keying& what, std::string body,
           completion done);
  /// For another instance's command, which passes the gate here unless it has done so already.
  void key_for_other(const civ_keying& what, command keying);
  /// If we have keyed the radio in any way, any stop ends all of it.
  void stop(std::string_view body, completion done);

 private:
  [[nodiscard]] std::string frames_of(const civ_keying& what) const;
  void send_key(keying_kind kind, command keying);
  void watch_for_end(time_point last_keyed);
  void send_stops(std::vector<std::string> stops, std::optional<failure> unconfirmed,
                  const completion& done);
  void send_stop(const std::string& body, const completion& done);
  void unkey(const completion& done);
  std::optional<failure> judge(const result<std::string>& reading);

  context& host_;
  command_queue& queue_;
  time_point in_doubt_until_;
  int unreadable_ = 0;
  bool holds_ptt_ = false;  // And not only what ends by itself.
  std::string asked_stop_;
  std::optional<failure> stop_refused_;
  timer watch_;
  ptt_keeper keeper_;
};

}  // namespace hambridge::civ
