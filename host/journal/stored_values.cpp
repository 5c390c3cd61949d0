#include "journal/stored_values.hpp"

namespace hambridge::host {

void stored_values::merge(value_table from_disk) {
  for (const auto& key : values_.all_keys()) {
    if (from_disk.size_of(key) == 0) {
      from_disk.assign(key, values_.find(key).value_or(""));
    } else {
      changed_.erase(key);
      fresh_.erase(key);
    }
  }
  values_ = std::move(from_disk);
}

std::optional<json> stored_values::get(const store_key& key) const {
  const auto text = values_.find(key);
  return text ? std::make_optional(json::parse(*text)) : std::nullopt;
}

std::vector<std::string> stored_values::keys(const store_key& prefix) const {
  return values_.keys(prefix);
}

bool stored_values::put(const store_key& key, const json& value) {
  const std::string text = to_text(value);
  const auto before = values_.size_of(key);
  const auto after = key.second.size() + text.size();
  if (values_.bytes_of(key.first) - before + after > max_store_bytes &&
      key.first != used_ids_owner) {
    return false;
  }
  if (before == after && values_.find(key) == text) {
    return true;
  }
  if (changed_.insert(key).second && before == 0) {
    fresh_.insert(key);
  }
  values_.assign(key, text);
  return true;
}

void stored_values::erase(const store_key& key) {
  if (!values_.erase(key)) {
    return;
  }
  if (fresh_.erase(key) > 0) {
    changed_.erase(key);
  } else {
    changed_.insert(key);
  }
}

void stored_values::take_changes(change_set& into) {
  for (const auto& key : std::exchange(changed_, {})) {
    into.values[key] = values_.find(key);
  }
  fresh_.clear();
}

void stored_values::restore_changes(const change_set& failed) {
  for (const auto& [key, value] : failed.values) {
    changed_.insert(key);
    fresh_.erase(key);
  }
}

void stored_values::mark_all_changed() {
  for (auto& key : values_.all_keys()) {
    changed_.insert(std::move(key));
  }
}

}  // namespace hambridge::host
