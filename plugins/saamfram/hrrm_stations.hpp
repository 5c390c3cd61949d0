#pragma once

#include "codec/body.hpp"
#include "codec/command.hpp"
#include "hambridge/recent_keys.hpp"

namespace hambridge::saamfram {

/// Which stations run HRRM, by what they were last heard to do. Any other station is sent what
/// Saam-Mail understands.
class hrrm_stations {
 public:
  static constexpr std::size_t max_remembered = 1000;

  explicit hrrm_stations(store& saved);

  [[nodiscard]] bool contains(std::string_view callsign) const;
  void set(std::string_view callsign, bool runs_hrrm);

  void learn_from_id(std::string_view id);
  /// Only HRRM has some commands.
  void learn_from(const command& heard);
  /// An answer about the message `id`, which `sender` has sent, if we know who has.
  void learn_from_answer(const command& heard, std::string_view id, std::string_view sender);

 private:
  store& store_;
  recent_keys known_;
};

/// HRRM loses a message that has one, and still acknowledges it.
bool has_line_break(std::string_view field);
bool has_line_breaks(const message& content);
message without_line_breaks(message content);

}  // namespace hambridge::saamfram
