#pragma once

#include <algorithm>
#include <functional>
#include <string>

namespace hambridge::saamfram {

/// Letters and a digit, with any prefix or suffix after a slash.
bool looks_like_callsign(std::string_view word);
/// The callsign at the start of a word, if noise has left one there.
std::string leading_callsign(std::string_view word);
/// Likewise at its end.
std::string trailing_callsign(std::string_view word);

/// Whether a recipient can answer on the air, as a group or an e-mail address cannot.
bool is_station(std::string_view recipient);

/// Without a portable prefix or suffix, but with its SSID: KD9ABC-1 of VE3/KD9ABC-1/P. A group or
/// an e-mail address is only put in capitals.
std::string station_of(std::string_view name);
bool is_same_station(std::string_view one, std::string_view other);

template <class Range, class Projection = std::identity>
bool lists_station(const Range& names, std::string_view name, Projection name_of = {}) {
  return std::ranges::any_of(
      names, [&](const auto& each) { return is_same_station(std::invoke(name_of, each), name); });
}

}  // namespace hambridge::saamfram
