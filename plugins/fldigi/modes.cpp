#include "modes.hpp"

#include <algorithm>

#include "hambridge/text.hpp"
#include "mode_timings.hpp"

namespace hambridge::fldigi {
namespace {

constexpr const char* speed_prefix = "speed/";
constexpr mode_timing first_guess{"", 10, 4s, 0s};

template <std::size_t Size>
bool starts_with_any(const std::string& mode, const std::array<const char*, Size>& families) {
  return std::ranges::any_of(families, [&](const char* each) { return mode.starts_with(each); });
}

// It is decoded in blocks, several of them late, and shows about 30 for a perfect signal.
bool is_olivia(std::string_view mode) {
  return mode.starts_with("OLIVIA");
}

}  // namespace

bool carries_text(std::string_view mode) {
  constexpr std::array others{"NULL", "CW",    "CONT",     "WEFAX", "NAVTEX", "SITOR",
                              "RTTY", "THROB", "THRBX",    "FSKH",  "PACKET", "FSQ",
                              "SSB",  "WWV",   "ANALYSIS", "FMT"};
  const auto name = upper(mode);
  return !name.empty() && !starts_with_any(name, others) && name.find("HELL") == std::string::npos;
}

std::string mode_named(std::string_view given) {
  const auto name = upper(trim(given));
  const auto* known = std::ranges::find(mode_timings, name,
                                        [](const mode_timing& each) { return upper(each.name); });
  return known != mode_timings.end() ? std::string(known->name)
                                     : replace_all(name, " MICRO", " Micro");
}

std::optional<std::string> check_mode(std::string_view given) {
  constexpr std::array families{"BPSK", "QPSK", "8PSK",  "PSK",  "DOMEX",  "DOMX",
                                "IFKP", "MFSK", "MT63-", "OFDM", "OLIVIA", "THOR"};
  const auto name = mode_named(given);
  if (!name.empty() && !carries_text(name)) {
    return "that mode cannot carry every character of a form";
  }
  if (!starts_with_any(name, families)) {
    return "write it as fldigi's status bar does; " + suggest(name, names_of(mode_timings));
  }
  return std::nullopt;
}

double quality_range(std::string_view mode) {
  return is_olivia(mode) ? 0.3 : 1;
}

link_traits mode_speeds::traits_of(const std::string& mode) const {
  const auto* measured = find_named(mode_timings, mode);
  mode_timing timing = measured != nullptr ? *measured : first_guess;
  if (const auto learned = store_.get(speed_prefix + mode); learned && measured == nullptr) {
    timing.characters_per_second = learned->at("characters_per_second");
    timing.overhead = duration(learned->at("overhead_ms").get<std::int64_t>());
  }
  if (measured == nullptr && is_olivia(mode)) {
    timing.decoding_lag = 14s;
  }
  const auto six_characters =
      duration(static_cast<std::int64_t>(6000 / timing.characters_per_second));
  const duration least_pause = measured != nullptr ? 300ms : is_olivia(mode) ? 5s : 2s;
  return {.mode = mode,
          .characters_per_second = timing.characters_per_second,
          .overhead = timing.overhead,
          .longest_pause = std::max(least_pause, six_characters),
          .decoding_lag = timing.decoding_lag};
}

void mode_speeds::learn(const std::string& mode, double characters_per_second, duration overhead) {
  const auto key = speed_prefix + mode;
  if (find_named(mode_timings, mode) == nullptr &&
      (store_.get(key) || store_.keys(speed_prefix).size() < max_learned)) {
    store_.put(
        key, {{"characters_per_second", characters_per_second}, {"overhead_ms", overhead.count()}});
  }
}

}  // namespace hambridge::fldigi
