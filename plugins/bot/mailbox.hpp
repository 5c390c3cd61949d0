#pragma once

#include <set>

#include "hambridge/context.hpp"

namespace hambridge::bot {

/// Messages left with MSG. One is removed only when it has been written to the radio, or is too
/// old.
class mailbox {
 public:
  static constexpr std::size_t max_messages = 500;
  static constexpr std::size_t max_for_one_station = 10;  ///< To it, and also from it.
  static constexpr std::size_t max_characters = 200;

  /// `send` transmits a text to a station, with an id and a `reply_to`.
  using sender =
      std::function<void(const std::string& to, const std::string& text, submission how)>;

  mailbox(context& host, sender send) : host_(host), store_(host.store()), send_(std::move(send)) {}

  /// The failure is fit to be transmitted. The same message left again is kept once.
  std::optional<failure> leave(const record& heard, const std::string& to, const std::string& text);
  void hand_over(const std::string& heard_as);
  /// Takes the response to one of the transmissions, perhaps of an earlier run.
  void note_response(const record& response);

 private:
  void remove_old();

  context& host_;
  store& store_;
  sender send_;
  std::set<std::string> on_their_way_;
};

}  // namespace hambridge::bot
