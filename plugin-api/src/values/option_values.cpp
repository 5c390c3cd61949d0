// Turns the text of one option into its value.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>

#include "hambridge/options.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge {
namespace {

struct size_unit {
  std::string_view name;
  std::int64_t bytes;
};

constexpr std::array<size_unit, 7> size_units{{{"b", 1},
                                               {"kb", 1000},
                                               {"mb", 1000'000},
                                               {"gb", 1000'000'000},
                                               {"kib", 1 << 10},
                                               {"mib", 1 << 20},
                                               {"gib", 1 << 30}}};

result<json> within(const option& described, std::int64_t value,
                    std::string (*spell)(std::int64_t)) {
  if (value < described.min) {
    return invalid("the least allowed is " + spell(described.min));
  }
  if (value > described.max) {
    return invalid("the most allowed is " + spell(described.max));
  }
  return json(value);
}

result<json> read_boolean(std::string_view text) {
  const std::string word = lower(text);
  if (word == "true" || word == "yes" || word == "on") {
    return json(true);
  }
  if (word == "false" || word == "no" || word == "off") {
    return json(false);
  }
  return invalid("write true or false");
}

result<json> read_integer(const option& described, std::string_view text) {
  std::int64_t value = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
  if (error != std::errc() || end != text.end()) {
    return invalid("write a whole number, in digits alone");
  }
  return within(described, value, [](std::int64_t n) { return std::to_string(n); });
}

result<json> read_duration(const option& described, std::string_view text) {
  const auto value = parse_duration(text);
  if (!value) {
    return value.error();
  }
  return within(described, value->count(),
                [](std::int64_t ms) { return format_duration(duration(ms)); });
}

result<json> read_size(const option& described, std::string_view text) {
  const auto digits = std::min(text.find_first_not_of("0123456789"), text.size());
  const auto amount = parse_unsigned(text.substr(0, digits));
  const auto* unit = find_named(size_units, lower(trim(text.substr(digits))));
  if (!amount || unit == nullptr) {
    return invalid("write a whole number and a unit (KiB, MiB or GiB), such as 256MiB");
  }
  return within(described, unit->bytes * *amount,
                [](std::int64_t bytes) { return fmt::format("{}KiB", bytes / 1024); });
}

result<json> read_callsign(std::string_view text) {
  if (!is_callsign(text)) {
    return invalid("a callsign is 1 to 16 letters, digits, spaces, '/' and '-'");
  }
  return json(upper(text));
}

result<json> read_choice(const option& described, std::string_view text) {
  for (const auto& choice : described.choices) {
    if (lower(choice) == lower(text)) {
      return json(choice);
    }
  }
  return invalid(suggest(text, described.choices));
}

result<json> read_pattern(std::string_view text) {
  if (text == "*") {
    return json("*/*");
  }
  const auto parts = split(text, '/');
  if (parts.size() != 2 || parts[0].empty() || parts[1].empty()) {
    return invalid("write instance/name, such as dv/send or dv/*");
  }
  return json(text);
}

result<json> read_value(const option& described, std::string_view text) {
  switch (described.type) {
    case option_type::boolean:
      return read_boolean(text);
    case option_type::integer:
      return read_integer(described, text);
    case option_type::duration:
      return read_duration(described, text);
    case option_type::size:
      return read_size(described, text);
    case option_type::callsign:
    case option_type::peer:
      return read_callsign(text);
    case option_type::choice:
      return read_choice(described, text);
    case option_type::event_pattern:
    case option_type::request_pattern:
      return read_pattern(text);
    case option_type::tables:
      return invalid("write a table for each name");
    case option_type::command:
    case option_type::text:
    case option_type::secret:
    case option_type::path:
      break;
  }
  if (text.empty() && described.type != option_type::secret) {
    return invalid("it must not be empty");
  }
  return json(text);
}

}  // namespace

result<json> parse_option(const option& described, std::string_view text) {
  if (!is_utf8(text)) {
    return invalid("it is not UTF-8, perhaps a legacy code page; save the file as UTF-8");
  }
  auto value = read_value(described, described.type == option_type::secret ? text : trim(text));
  if (value && value->is_string() && described.check) {
    if (auto problem = described.check(value->get_ref<const std::string&>())) {
      return invalid(std::move(*problem));
    }
  }
  return value;
}

std::string type_name(const option& described) {
  constexpr std::array names{"boolean",
                             "integer",
                             "duration",
                             "size",
                             "text",
                             "secret",
                             "path",
                             "callsign",
                             "choice",
                             "instance/event",
                             "instance/request",
                             "callsign",
                             "text",
                             "names with options"};
  if (described.type == option_type::command) {
    return "program and arguments";
  }
  const std::string one = described.type == option_type::choice
                              ? join(described.choices, " or ")
                              : names.at(static_cast<std::size_t>(described.type));
  return described.list ? "list of " + one : one;
}

}  // namespace hambridge
