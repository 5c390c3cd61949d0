#include "journal/value_table.hpp"

#include <zstd.h>

#include <algorithm>
#include <cstring>

namespace hambridge::host {
namespace {

constexpr std::size_t least_compressed = 4096;

// Empty if that would gain nothing.
std::string compressed(std::string_view text) {
  std::string packed(text.size() < least_compressed ? 0 : text.size() - 1, '\0');
  if (!packed.empty()) {
    const auto size = ZSTD_compress(packed.data(), packed.size(), text.data(), text.size(), 1);
    packed.resize(ZSTD_isError(size) != 0 ? 0 : size);
  }
  return packed;
}

}  // namespace

value_table::entry::entry(std::string_view key, std::string_view text) {
  const auto packed = compressed(text);
  const auto held = packed.empty() ? text : packed;
  const sizes head{.key = static_cast<std::uint32_t>(key.size()),
                   .text = static_cast<std::uint32_t>(text.size()),
                   .held = static_cast<std::uint32_t>(held.size())};
  // NOLINTNEXTLINE(*-avoid-c-arrays)
  bytes_ = std::make_unique<char[]>(sizeof head + key.size() + held.size());
  std::memcpy(bytes_.get(), &head, sizeof head);
  std::ranges::copy(held, std::ranges::copy(key, &bytes_[sizeof head]).out);
}

value_table::entry::sizes value_table::entry::head() const {
  sizes head{};
  std::memcpy(&head, bytes_.get(), sizeof head);
  return head;
}

std::string_view value_table::entry::key() const {
  return {&bytes_[sizeof(sizes)], head().key};
}

std::string value_table::entry::text() const {
  const auto size = head();
  const std::string_view held(&bytes_[sizeof size + size.key], size.held);
  if (size.held == size.text) {
    return std::string(held);
  }
  std::string text(size.text, '\0');
  ZSTD_decompress(text.data(), text.size(), held.data(), held.size());
  return text;
}

std::size_t value_table::entry::size() const {
  return std::size_t{head().key} + head().text;
}

const value_table::entry* value_table::entry_of(const store_key& key) const {
  const auto owner = owners_.find(key.first);
  if (owner == owners_.end()) {
    return nullptr;
  }
  const auto& entries = owner->second.entries;
  const auto found = std::ranges::lower_bound(entries, key.second, {}, &entry::key);
  return found != entries.end() && found->key() == key.second ? &*found : nullptr;
}

std::optional<std::string> value_table::find(const store_key& key) const {
  const auto* found = entry_of(key);
  return found == nullptr ? std::nullopt : std::optional(found->text());
}

std::size_t value_table::size_of(const store_key& key) const {
  const auto* found = entry_of(key);
  return found == nullptr ? 0 : found->size();
}

std::size_t value_table::bytes_of(const std::string& owner) const {
  const auto found = owners_.find(owner);
  return found == owners_.end() ? 0 : found->second.bytes;
}

std::vector<std::string> value_table::keys(const store_key& prefix) const {
  std::vector<std::string> found;
  if (const auto owner = owners_.find(prefix.first); owner != owners_.end()) {
    const auto& entries = owner->second.entries;
    for (auto at = std::ranges::lower_bound(entries, prefix.second, {}, &entry::key);
         at != entries.end() && at->key().starts_with(prefix.second); ++at) {
      found.emplace_back(at->key());
    }
  }
  return found;
}

std::vector<store_key> value_table::all_keys() const {
  std::vector<store_key> found;
  for (const auto& [owner, its] : owners_) {
    for (const auto& each : its.entries) {
      found.emplace_back(owner, each.key());
    }
  }
  return found;
}

void value_table::assign(const store_key& key, std::string_view text) {
  auto& [entries, bytes] = owners_[key.first];
  const auto place = std::ranges::lower_bound(entries, key.second, {}, &entry::key);
  bytes += key.second.size() + text.size();
  if (place != entries.end() && place->key() == key.second) {
    bytes -= place->size();
    *place = entry(key.second, text);
  } else {
    entries.emplace(place, key.second, text);
  }
}

bool value_table::erase(const store_key& key) {
  const auto* found = entry_of(key);
  if (found != nullptr) {
    auto& [entries, bytes] = owners_.at(key.first);
    bytes -= found->size();
    entries.erase(entries.begin() + (found - entries.data()));
  }
  return found != nullptr;
}

}  // namespace hambridge::host
