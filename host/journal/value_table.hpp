#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hambridge::host {

/// An owner and one of its keys.
using store_key = std::pair<std::string, std::string>;

/// Texts by owner and key, in little memory: a full station holds tens of thousands of ids, and
/// megabytes of forms. An entry is one allocation, and a long text is compressed.
class value_table {
 public:
  [[nodiscard]] std::optional<std::string> find(const store_key& key) const;
  /// Of key and text, or 0.
  [[nodiscard]] std::size_t size_of(const store_key& key) const;
  [[nodiscard]] std::size_t bytes_of(const std::string& owner) const;
  /// Sorted.
  [[nodiscard]] std::vector<std::string> keys(const store_key& prefix) const;
  [[nodiscard]] std::vector<store_key> all_keys() const;

  void assign(const store_key& key, std::string_view text);
  /// False if it was not there.
  bool erase(const store_key& key);

 private:
  class entry {
   public:
    entry(std::string_view key, std::string_view text);
    [[nodiscard]] std::string_view key() const;
    [[nodiscard]] std::string text() const;
    [[nodiscard]] std::size_t size() const;

   private:
    struct sizes {
      std::uint32_t key;
      std::uint32_t text;
      std::uint32_t held;  // Less than `text` if it is compressed.
    };
    [[nodiscard]] sizes head() const;

    // NOLINTNEXTLINE(*-avoid-c-arrays): a vector would be three times the size of this pointer.
    std::unique_ptr<char[]> bytes_;  // The sizes, the key and the text.
  };

  struct part {
    std::vector<entry> entries;  // By key.
    std::size_t bytes = 0;
  };

  [[nodiscard]] const entry* entry_of(const store_key& key) const;

  std::map<std::string, part> owners_;
};

}  // namespace hambridge::host
