#include "codec/callsign.hpp"

#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

bool in_callsign(char c) {
  return is_digit(c) || (c >= 'A' && c <= 'Z') || c == '/' || c == '-';
}

}  // namespace

bool looks_like_callsign(std::string_view word) {
  const auto is_core = [](std::string_view part) {
    return part.size() >= 3 && is_letter(part.back()) &&
           std::ranges::any_of(part.substr(1), is_digit);
  };
  return word.size() <= 16 && std::ranges::all_of(word, in_callsign) &&
         std::ranges::any_of(split(word.substr(0, word.find('-')), '/'), is_core);
}

std::string leading_callsign(std::string_view word) {
  std::string_view run(word.begin(), std::ranges::find_if_not(word, in_callsign));
  // Noise may have added characters that no callsign ends in.
  while (run.size() < word.size() && !run.empty() && !looks_like_callsign(run)) {
    run.remove_suffix(1);
  }
  return looks_like_callsign(run) ? std::string(run) : "";
}

std::string trailing_callsign(std::string_view word) {
  const auto* start = std::ranges::find_if_not(word.rbegin(), word.rend(), in_callsign).base();
  const std::string_view run(start, word.end());
  return looks_like_callsign(run) ? std::string(run) : "";
}

bool is_station(std::string_view recipient) {
  return recipient.find('@') == std::string_view::npos;
}

std::string station_of(std::string_view name) {
  if (!is_station(name) || name.find('/') == std::string_view::npos) {
    return upper(name);
  }
  const auto ssid = name.substr(std::min(name.find('-'), name.size()));
  return base_callsign(name) + upper(ssid.substr(0, ssid.find('/')));
}

bool is_same_station(std::string_view one, std::string_view other) {
  return one == other || station_of(one) == station_of(other);
}

}  // namespace hambridge::saamfram
