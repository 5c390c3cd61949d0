#include "hambridge/text_template.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge {
namespace {

using filter = text_template::filter;

struct filter_name {
  std::string_view name;
  filter::kind does;
};

constexpr std::array<filter_name, 6> filter_names{{{"upper", filter::kind::upper},
                                                   {"lower", filter::kind::lower},
                                                   {"max", filter::kind::max},
                                                   {"times", filter::kind::times},
                                                   {"divide", filter::kind::divide},
                                                   {"or", filter::kind::otherwise}}};

// To 15 digits, which hides the error of binary fractions: 7.074 times a million is whole.
result<json> tidy_number(double value) {
  constexpr double largest_exact = 9e15;
  if (!std::isfinite(value)) {
    return invalid("the number is too large");
  }
  const auto digits = fmt::format("{:.15g}", value);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value == std::trunc(value) && std::abs(value) < largest_exact
             ? json(static_cast<std::int64_t>(value))
             : json(value);
}

result<filter> parse_filter(std::string_view written) {
  const auto colon = written.find(':');
  const auto name = trim(written.substr(0, colon));
  const auto* known = find_named(filter_names, name);
  if (known == nullptr) {
    return invalid(fmt::format("there is no filter {}; {}", cite(name),
                               suggest(name, names_of(filter_names))));
  }
  const bool has_argument = colon != std::string_view::npos;
  filter out{.does = known->does,
             .text = std::string(has_argument ? written.substr(colon + 1) : "")};
  if (out.does == filter::kind::upper || out.does == filter::kind::lower) {
    return has_argument ? result<filter>(invalid(cite(name) + " takes no value")) : out;
  }
  if (out.does == filter::kind::otherwise) {
    return has_argument ? out : result<filter>(invalid("write or:TEXT"));
  }
  const auto number = number_from(out.text);
  if (!number || *number <= 0 || (out.does == filter::kind::max && !number->is_number_integer())) {
    return invalid(fmt::format("write {}:N, with a number above zero", name));
  }
  out.number = number->get<double>();
  return out;
}

result<text_template::placeholder> parse_placeholder(std::string_view inside) {
  const auto parts = split(inside, '|');
  text_template::placeholder out{.path = std::string(trim(parts.at(0)))};
  const auto is_name = [](std::string_view step) {
    return !step.empty() && std::ranges::all_of(step, [](char c) {
      return is_letter(c) || is_digit(c) || c == '_' || c == '-';
    });
  };
  if (!std::ranges::all_of(split(out.path, '.'), is_name)) {
    return invalid(fmt::format("{} does not name a field; write {{{{ and }}}} for braces",
                               cite(fmt::format("{{{}}}", inside))));
  }
  for (std::size_t i = 1; i < parts.size(); ++i) {
    auto next = parse_filter(parts[i]);
    if (!next) {
      return next.error();
    }
    out.filters.push_back(std::move(*next));
  }
  return out;
}

result<json> apply_filter(const filter& step, const json& value) {
  if (step.does == filter::kind::otherwise) {
    return plain_text(value).empty() ? json(step.text) : value;
  }
  if (value.is_null()) {
    return value;
  }
  if (step.does == filter::kind::times || step.does == filter::kind::divide) {
    const auto number = number_from(value);
    if (!number) {
      return number.error();
    }
    return tidy_number(step.does == filter::kind::times ? number->get<double>() * step.number
                                                        : number->get<double>() / step.number);
  }
  const std::string text = plain_text(value);
  if (step.does != filter::kind::max) {
    return json(step.does == filter::kind::upper ? upper(text) : lower(text));
  }
  // The dots tell the reader that there was more.
  constexpr std::string_view dots = "...";
  const auto most = static_cast<std::size_t>(std::min(step.number, 1e9));
  if (most <= dots.size() || first_characters(text, most) == text) {
    return json(first_characters(text, most));
  }
  return json(std::string(first_characters(text, most - dots.size())).append(dots));
}

result<json> fill(const text_template::placeholder& gap, const json& scope) {
  result<json> value = value_at(scope, gap.path);
  for (const auto& step : gap.filters) {
    value = apply_filter(step, *value);
    if (!value) {
      return invalid(fmt::format("{{{}}}: {}", gap.path, value.error().message));
    }
  }
  return value;
}

}  // namespace

result<text_template> text_template::parse(std::string_view text) {
  text_template out;
  while (!text.empty()) {
    if (text.starts_with("{{") || text.starts_with("}}")) {
      out.literals_.back() += text.front();
      text.remove_prefix(2);
    } else if (text.front() == '}') {
      return invalid("a } has no {; write }} if it is meant literally");
    } else if (text.front() != '{') {
      out.literals_.back() += text.front();
      text.remove_prefix(1);
    } else {
      const auto end = text.find('}');
      if (end == std::string_view::npos) {
        return invalid("a { has no }; write {{ if it is meant literally");
      }
      auto gap = parse_placeholder(text.substr(1, end - 1));
      if (!gap) {
        return gap.error();
      }
      out.placeholders_.push_back(std::move(*gap));
      out.literals_.emplace_back();
      text.remove_prefix(end + 1);
    }
  }
  return out;
}

bool text_template::is_one_placeholder() const {
  return placeholders_.size() == 1 && literals_.front().empty() && literals_.back().empty();
}

result<std::string> text_template::text(const json& scope) const {
  std::string out = literals_.front();
  for (std::size_t i = 0; i < placeholders_.size(); ++i) {
    const auto filled = fill(placeholders_[i], scope);
    if (!filled) {
      return filled.error();
    }
    out.append(plain_text(*filled)).append(literals_[i + 1]);
  }
  return out;
}

result<json> text_template::value(const json& scope) const {
  if (is_one_placeholder()) {
    return fill(placeholders_.front(), scope);
  }
  const auto filled = text(scope);
  return filled ? result<json>(json(*filled)) : filled.error();
}

json value_at(const json& scope, std::string_view path) {
  const json* at = &scope;
  for (const auto step : split(path, '.')) {
    const auto index = parse_unsigned(step);
    if (const std::string key(step); at->is_object() && at->contains(key)) {
      at = &at->at(key);
    } else if (at->is_array() && index && *index < at->size()) {
      at = &at->at(*index);
    } else {
      return {};
    }
  }
  return *at;
}

std::string plain_text(const json& value) {
  if (value.is_string() || value.is_null()) {
    return value.is_null() ? "" : value.get<std::string>();
  }
  if (!value.is_array()) {
    return to_text(value);
  }
  std::vector<std::string> items;
  for (const auto& item : value) {
    items.push_back(plain_text(item));
  }
  return join(items);
}

result<json> number_from(const json& value) {
  if (value.is_number_integer()) {
    return value;
  }
  const std::string text(trim(plain_text(value)));
  const char* end = text.data() + text.size();
  if (std::int64_t whole = 0;
      std::from_chars(text.data(), end, whole) == std::from_chars_result{end, {}}) {
    return json(whole);
  }
  double number = 0;
  if (std::from_chars(text.data(), end, number, std::chars_format::fixed) !=
          std::from_chars_result{end, {}} ||
      !std::isfinite(number)) {
    return invalid(cite(text) + " is not a number");
  }
  return tidy_number(number);
}

}  // namespace hambridge
