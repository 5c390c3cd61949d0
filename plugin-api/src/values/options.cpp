#include "hambridge/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "hambridge/text.hpp"

namespace hambridge {
namespace {

result<json> parse_text(const option& described, std::string_view text) {
  if (!described.list) {
    return parse_option(described, text);
  }
  json items = json::array();
  for (const auto item : text.empty() ? std::vector<std::string_view>() : split(text, ',')) {
    auto value = parse_option(described, item);
    if (!value) {
      return value;
    }
    items.push_back(std::move(*value));
  }
  return items;
}

}  // namespace

options::options(const option_table& table) {
  for (const auto& described : table) {
    if (described.type == option_type::tables) {
      set(described.name, json::object());
    }
    if (!described.default_value && !described.list) {
      continue;
    }
    auto value = parse_text(described, described.default_value.value_or(""));
    if (!value) {
      throw std::logic_error(
          fmt::format("the default of option '{}': {}", described.name, value.error().message));
    }
    set(described.name, std::move(*value));
  }
}

result<options> options::from_text(const option_table& table,
                                   const std::map<std::string, std::string>& given) {
  options values(table);
  std::map<std::pair<const option*, std::string>, std::map<std::string, std::string>> nested;
  for (const auto& [name, text] : given) {
    const auto path = split(name, '.');
    if (const auto* outer = path.size() == 3 ? find_named(table, path[0]) : nullptr;
        outer != nullptr && outer->type == option_type::tables) {
      nested[{outer, std::string(path[1])}][std::string(path[2])] = text;
      continue;
    }
    const auto* described = find_named(table, name);
    if (described == nullptr) {
      return invalid(
          fmt::format("unknown option {}; {}", cite(name), suggest(name, names_of(table))));
    }
    auto value = parse_text(*described, text);
    if (!value) {
      const bool secret = described->type == option_type::secret;
      return invalid(fmt::format("{}: {} is not valid: {}", name, secret ? "the value" : cite(text),
                                 value.error().message));
    }
    values.set(name, std::move(*value));
  }
  for (const auto& [key, members] : nested) {
    const auto inner = from_text(key.first->members, members);
    if (!inner) {
      return inner.error();
    }
    values.values_[key.first->name][key.second] = inner->as_json();
  }
  for (const auto& described : table) {
    if (described.required && !given.contains(described.name)) {
      return invalid(fmt::format("option '{}' is missing", described.name));
    }
  }
  return values;
}

const json& options::at(const std::string& name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) {
    throw std::logic_error("option '" + name + "' has no value and no default");
  }
  return found->second;
}

bool options::flag(const std::string& name) const {
  return at(name).get<bool>();
}

std::int64_t options::integer(const std::string& name) const {
  return at(name).get<std::int64_t>();
}

duration options::time(const std::string& name) const {
  return duration(integer(name));
}

std::string options::text(const std::string& name) const {
  return at(name).get<std::string>();
}

std::string options::text_or(const std::string& name, const std::string& fallback) const {
  return has(name) ? text(name) : fallback;
}

std::vector<std::string> options::list(const std::string& name) const {
  return at(name).get<std::vector<std::string>>();
}

std::vector<std::pair<std::string, options>> options::tables(const std::string& name) const {
  std::vector<std::pair<std::string, options>> all;
  for (const auto& [key, members] : at(name).items()) {
    auto& values = all.emplace_back(key, options()).second;
    for (const auto& [member, value] : members.items()) {
      values.set(member, value);
    }
  }
  return all;
}

json options::as_json() const {
  json all = json::object();
  for (const auto& [name, value] : values_) {
    all[name] = value;
  }
  return all;
}

bool matches_any(const std::vector<std::string>& patterns, std::string_view instance,
                 std::string_view name) {
  return std::ranges::any_of(patterns, [&](std::string_view pattern) {
    const auto slash = pattern.find('/');
    const auto left = pattern.substr(0, slash);
    const auto right = pattern.substr(slash + 1);
    return (left == "*" || left == instance) && (right == "*" || right == name);
  });
}

}  // namespace hambridge
