#include "settings.hpp"

#include <map>

#include <charconv>
#include <cmath>

#include "hambridge/map_url.hpp"
#include "hambridge/ptt.hpp"
#include "hambridge/text.hpp"
#include "values.hpp"

namespace hambridge::civ {
namespace {

// `unit` is what applies if the text has none, and becomes the text's own if it has.
std::optional<std::int64_t> parse_hz(std::string_view text, std::string& unit) {
  static const std::map<std::string, double> factors{
      {"hz", 1}, {"khz", 1e3}, {"mhz", 1e6}, {"ghz", 1e9}};
  text = trim(text);
  double value = 0;
  const auto [rest, error] =
      std::from_chars(text.data(), text.data() + text.size(), value, std::chars_format::fixed);
  if (rest != text.end()) {
    unit = lower(trim({rest, text.end()}));
  }
  if (error != std::errc() || !factors.contains(unit) || !std::isfinite(value) ||
      value * factors.at(unit) > highest_frequency_hz) {
    return std::nullopt;
  }
  return std::llround(value * factors.at(unit));
}

std::optional<std::string> check_model(std::string_view name) {
  if (code_of(models(), name)) {
    return std::nullopt;
  }
  return "for a model that is not known, give `address`; " + suggest(name, names_of(models()));
}

std::optional<std::string> check_controller(std::string_view text) {
  const auto address = parse_address(text);
  if (address && *address >= first_controller) {
    return std::nullopt;
  }
  return "expected an address from E0 to EF";
}

}  // namespace

result<frequency_range> parse_frequency_range(std::string_view text) {
  constexpr std::int64_t lowest_hz = 1000;
  const auto ends = split(text, '-');
  std::string unit = "hz";
  const auto high = ends.size() == 2 ? parse_hz(ends[1], unit) : std::nullopt;
  const auto low = high ? parse_hz(ends[0], unit) : std::nullopt;
  if (!low || !high || *low > *high || *high < lowest_hz) {
    return invalid("expected a range from low to high with its unit, such as 144-146MHz");
  }
  return frequency_range{.low_hz = *low, .high_hz = *high};
}

option_table option_rows() {
  return {{.name = "address",
           .help = "The radio's CI-V address in hex, if the link does not tell it",
           .check = problem_of<parse_address>},
          {.name = "model",
           .help = "Such as IC-7300: gives the factory address, and the scales of the meters",
           .check = check_model},
          {.name = "controller",
           .help = "Our own address; each program on one bus needs its own",
           .default_value = "E0",
           .check = check_controller},
          {.name = "poll",
           .type = option_type::duration,
           .help = "How often the whole state is read; 0s for only once",
           .default_value = "500ms",
           .max = 3'600'000},
          {.name = "meter_interval",
           .type = option_type::duration,
           .help = "Least time before a change of the meters alone is published",
           .default_value = "1s",
           .max = 3'600'000},
          {.name = "timeout",
           .type = option_type::duration,
           .help = "How long the radio has to answer a command",
           .default_value = "1s",
           .min = 50,
           .max = 5000},
          ptt_keeper::timeout_option(),
          {.name = "allowed_frequencies",
           .help = "Ranges that bound `set`, such as 144-146MHz; any frequency if left out",
           .list = true,
           .check = problem_of<parse_frequency_range>},
          {.name = "stop_scope",
           .type = option_type::boolean,
           .help = "Switch off scope data that another program has left on",
           .default_value = "false"},
          {.name = "dv_bytes_per_second",
           .type = option_type::integer,
           .help = "How fast DV data is fed to the radio",
           .default_value = "100",
           .min = 1,
           .max = 1'000'000},
          map_url_option()};
}

}  // namespace hambridge::civ
