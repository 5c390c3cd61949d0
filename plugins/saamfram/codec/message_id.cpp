#include "codec/message_id.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "codec/checksum.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr int slash_digit = 36;
constexpr std::size_t longest_id_callsign = 12;  // More does not fit 64 bits.

std::optional<std::uint64_t> number_from(std::string_view digits, int base) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, base);
  return error == std::errc() && end == digits.end() ? std::optional(value) : std::nullopt;
}

std::string digits_of(std::uint64_t value, unsigned base) {
  std::string digits;
  for (; value > 0; value /= base) {
    const auto digit = static_cast<int>(value % base);
    digits.insert(digits.begin(), digit == slash_digit ? '/' : base36_digit(digit));
  }
  return digits;
}

std::uint64_t number_of(std::string_view callsign, unsigned base) {
  std::uint64_t value = 0;
  for (const char c : upper(callsign.substr(0, longest_id_callsign))) {
    value =
        value * base + static_cast<unsigned>(c == '/' ? slash_digit : std::max(base36_value(c), 0));
  }
  return value;
}

std::optional<wall_time> read_v1_time(std::string_view digits, wall_time now) {
  constexpr int years_between_leap_days = 8;
  const auto stamp = fmt::format("{:010}", number_from(digits, 16).value_or(0));
  const std::chrono::year_month_day today(std::chrono::floor<std::chrono::days>(now));
  const int this_year = static_cast<int>(today.year());
  if (stamp.size() != 10 || stamp.substr(4, 2) > "23" || stamp[6] > '5' || stamp[8] > '5') {
    return std::nullopt;
  }
  for (int year = this_year + 1; year >= this_year - years_between_leap_days; --year) {
    const auto time = parse_time(fmt::format("{:04}-{}-{}T{}:{}:{}Z", year, stamp.substr(0, 2),
                                             stamp.substr(2, 2), stamp.substr(4, 2),
                                             stamp.substr(6, 2), stamp.substr(8)));
    if (time && *time <= now + std::chrono::days(1)) {
      return *time;
    }
  }
  return std::nullopt;
}

}  // namespace

bool is_plain_id(std::string_view id) {
  return id.size() <= 64 && id.find('_') != std::string_view::npos &&
         std::ranges::all_of(
             id, [](char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '-'; });
}

std::string make_id(id_scheme scheme, std::string_view callsign, wall_time time) {
  if (scheme == id_scheme::hrrm) {
    return fmt::format(
        "{:x}_{}", number_of(callsign, 37),
        digits_of(static_cast<std::uint64_t>(time.time_since_epoch().count() / 10), 36));
  }
  std::string stamp = format_time(time).substr(5, 14);  // MM-DDThh:mm:ss
  std::erase_if(stamp, [](char c) { return !is_digit(c); });
  return fmt::format("{:x}_{:x}", number_of(base_callsign(callsign), 36),
                     number_from(stamp, 10).value_or(0));
}

std::string author_to_hrrm(std::string_view id) {
  return digits_of(number_from(id.substr(0, id.find('_')), 16).value_or(0), 37);
}

id_meaning read_id(std::string_view id, wall_time now) {
  id_meaning meaning;
  const std::string joined = replace_all(std::string(id), "-", "_");
  const auto parts = split(joined, '_');
  if (const auto hash = id.find('#'); hash != std::string_view::npos) {
    meaning.author = id.substr(0, hash);  // HRRM, from a station without a callsign.
    return meaning;
  }
  if (parts.size() == 4) {
    meaning.reply_to = fmt::format("{}_{}", parts[0], parts[1]);
  }
  const auto callsign = parts.size() == 2 || parts.size() == 4
                            ? number_from(parts[parts.size() - 2], 16)
                            : std::nullopt;
  if (!callsign) {
    return meaning;
  }
  meaning.created = read_v1_time(parts.back(), now);
  if (meaning.created) {
    meaning.author = digits_of(*callsign, 36);
  } else if (const auto hundredths = number_from(parts.back(), 36);
             hundredths && parts.back().size() == 8) {
    meaning.author = digits_of(*callsign, 37);
    meaning.created = wall_time(duration(*hundredths * 10));
  }
  return meaning;
}

}  // namespace hambridge::saamfram
