#include "journal/stored_values.hpp"

namespace hambridge::host {

void stored_values::merge(std::map<store_key, std::string> from_disk) {
  while (!from_disk.empty()) {
    auto entry = from_disk.extract(from_disk.begin());
    const store_key& key = entry.key();
    assign(key, std::move(entry.mapped()));
    changed_.erase(key);
    fresh_.erase(key);
  }
}

std::optional<json> stored_values::get(const store_key& key) const {
  const auto found = values_.find(key);
  return found == values_.end() ? std::nullopt : std::make_optional(json::parse(found->second));
}

std::vector<std::string> stored_values::keys(const store_key& prefix) const {
  std::vector<std::string> found;
  for (auto at = values_.lower_bound(prefix); at != values_.end(); ++at) {
    const auto& [owner, key] = at->first;
    if (owner != prefix.first || !key.starts_with(prefix.second)) {
      break;
    }
    found.push_back(key);
  }
  return found;
}

bool stored_values::put(const store_key& key, const json& value) {
  std::string text = to_text(value);
  if (owner_bytes_[key.first] - size_of(key) + key.second.size() + text.size() > max_store_bytes &&
      key.first != used_ids_owner) {
    return false;
  }
  const auto found = values_.find(key);
  if (found != values_.end() && found->second == text) {
    return true;
  }
  if (changed_.insert(key).second && found == values_.end()) {
    fresh_.insert(key);
  }
  assign(key, std::move(text));
  return true;
}

void stored_values::erase(const store_key& key) {
  owner_bytes_[key.first] -= size_of(key);
  if (values_.erase(key) == 0) {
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
    const auto found = values_.find(key);
    into.values[key] = found == values_.end() ? std::nullopt : std::optional(found->second);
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
  for (const auto& [key, text] : values_) {
    changed_.insert(key);
  }
}

void stored_values::assign(const store_key& key, std::string text) {
  text.shrink_to_fit();
  owner_bytes_[key.first] += key.second.size() + text.size() - size_of(key);
  values_[key] = std::move(text);
}

std::size_t stored_values::size_of(const store_key& key) const {
  const auto found = values_.find(key);
  return found == values_.end() ? 0 : key.second.size() + found->second.size();
}

}  // namespace hambridge::host
