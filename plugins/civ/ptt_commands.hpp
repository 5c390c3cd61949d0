#pragma once

#include "command_queue.hpp"
#include "hambridge/ptt.hpp"

namespace hambridge::civ {

enum class ptt_command : std::uint8_t { none, key, unkey };

ptt_command ptt_command_in(std::string_view body);

/// Keys and unkeys with 1C 00, on behalf of a `ptt_keeper`.
class ptt_commands {
 public:
  ptt_commands(context& host, command_queue& queue);

  ptt_keeper& keeper() { return keeper_; }
  /// Through the gate.
  void key(std::optional<std::uint64_t> cause, std::string body, completion done);
  /// For a command from an operator's macro, which has met the gate already or need not.
  void key_for_macro(command keying);

 private:
  [[nodiscard]] std::string unkey_frame() const;
  void send_key(command keying);
  void unkey(const completion& done);
  std::optional<failure> judge(const result<std::string>& reading);

  context& host_;
  command_queue& queue_;
  time_point in_doubt_until_;
  int unreadable_ = 0;
  ptt_keeper keeper_;
};

}  // namespace hambridge::civ
