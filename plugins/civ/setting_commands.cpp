#include "setting_commands.hpp"

#include <fmt/format.h>

#include "hambridge/text.hpp"
#include "settings.hpp"
#include "values.hpp"

namespace hambridge::civ {
namespace {

std::optional<failure> check_frequency(std::int64_t hz, const options& given) {
  if (hz < 1 || hz > highest_frequency_hz) {
    return invalid(fmt::format("frequency_hz must be from 1 to {}", highest_frequency_hz));
  }
  const auto allowed = given.list("allowed_frequencies");
  if (allowed.empty()) {
    return std::nullopt;
  }
  for (const auto& text : allowed) {
    if (const auto range = *parse_frequency_range(text);
        hz >= range.low_hz && hz <= range.high_hz) {
      return std::nullopt;
    }
  }
  return failure{"not_allowed",
                 fmt::format("{} Hz is outside allowed_frequencies: {}", hz, join(allowed))};
}

std::optional<failure> check_values(const set_rig& asked, const options& given) {
  if (asked.mode && !code_of(modes(), *asked.mode)) {
    return invalid(fmt::format("there is no mode {}; {}", cite(*asked.mode),
                               suggest(upper(*asked.mode), names_of(modes()))));
  }
  if (asked.filter && (*asked.filter < 1 || *asked.filter > 3)) {
    return invalid("filter must be 1, 2 or 3");
  }
  if (asked.rf_power_percent && (*asked.rf_power_percent < 0 || *asked.rf_power_percent > 100)) {
    return invalid("rf_power_percent must be from 0 to 100");
  }
  return asked.frequency_hz ? check_frequency(*asked.frequency_hz, given) : std::nullopt;
}

}  // namespace

result<std::vector<setting_step>> steps_for(const set_rig& asked, const rig_state& now,
                                            std::size_t frequency_size, const options& given) {
  if (auto wrong = check_values(asked, given)) {
    return *wrong;
  }
  std::vector<setting_step> steps;
  const std::vector mode_reads{bytes_of({0x04}), bytes_of({0x1A, 0x06})};
  if (asked.frequency_hz) {
    steps.push_back({"frequency_hz",
                     bytes_of({0x05}) + write_frequency(*asked.frequency_hz, frequency_size),
                     {bytes_of({0x03})}});
  }
  if (asked.mode || asked.filter) {
    const auto mode = code_of(modes(), asked.mode.value_or(now.mode.value_or("")));
    if (!mode) {
      return invalid("the radio's mode is not known, so filter needs mode beside it");
    }
    steps.push_back(
        {asked.mode ? "mode" : "filter",
         asked.filter ? bytes_of({0x06, *mode, *asked.filter}) : bytes_of({0x06, *mode}),
         mode_reads});
  }
  // Command 06 switches data mode off, which a change of filter alone must not.
  const bool keeps_data = asked.filter && !asked.mode && now.data == true;
  if (asked.data || keeps_data) {
    const int filter = asked.filter.value_or(now.filter.value_or(1));
    steps.push_back(
        {"data",
         asked.data == false ? bytes_of({0x1A, 0x06, 0, 0}) : bytes_of({0x1A, 0x06, 1, filter}),
         mode_reads});
  }
  if (asked.split) {
    steps.push_back({"split", bytes_of({0x0F, *asked.split ? 1 : 0}), {bytes_of({0x0F})}});
  }
  if (asked.rf_power_percent) {
    steps.push_back(
        {"rf_power_percent",
         bytes_of({0x14, 0x0A}) + write_bcd((*asked.rf_power_percent * 255 + 50) / 100, 2),
         {bytes_of({0x14, 0x0A})}});
  }
  if (steps.empty()) {
    return invalid("there is nothing to set; give one of " +
                   join(names_of(field_of<set_rig>().members)));
  }
  return steps;
}

result<frame> parse_raw(std::string_view hex, frame usual) {
  const auto bytes = parse_hex(hex);
  if (!bytes) {
    return invalid("hex: " + bytes.error().message);
  }
  usual.body = *bytes;
  const auto start = bytes->find_first_not_of('\xFE');
  if (bytes->starts_with("\xFE\xFE") && bytes->ends_with('\xFD') && bytes->size() - start > 3) {
    usual = {.to = byte_at(*bytes, start),
             .from = byte_at(*bytes, start + 1),
             .body = bytes->substr(start + 2, bytes->size() - start - 3)};
  }
  if (usual.body.empty() || usual.body.size() > max_frame_size || usual.to >= 0xFC ||
      usual.from >= 0xFC || usual.body.find_first_of("\xFC\xFD\xFE") != std::string::npos) {
    return invalid(
        "hex must be one command, such as \"15 02\", or one whole frame; FC, FD and FE cannot be "
        "in a command");
  }
  return usual;
}

}  // namespace hambridge::civ
