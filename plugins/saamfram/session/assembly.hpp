#pragma once

#include <map>
#include <optional>

#include "codec/body.hpp"
#include "codec/kcan.hpp"

namespace hambridge::saamfram {

/// The fragments heard of one message. No checksum covers a fragment's number or the total, and in
/// JS8 none covers its text, so any of them may be wrong: the total and the size go by majority,
/// and a place may have rival texts. Only the whole message's checksum decides.
class assembly {
 public:
  static constexpr std::size_t max_bytes = std::size_t{256} << 10;
  static constexpr std::size_t max_rivals = 3;
  static constexpr std::size_t max_combinations = 16;
  static constexpr std::size_t max_copies = 3;     ///< Damaged ones, of one fragment.
  static constexpr std::size_t max_damaged = 256;  ///< In all.

  explicit assembly(wire_format format) : format_(format) {}

  void add(const std::vector<fragment>& heard);
  /// Keeps damaged copies of what is missing, and returns how many fragments that has mended.
  std::size_t add_damaged(const std::vector<fragment>& copies);

  struct comparison {
    std::size_t agreeing = 0;
    std::size_t unknown = 0;      ///< Texts that are nowhere here.
    std::size_t conflicting = 0;  ///< Those of them whose place is taken, or whose total differs.
    bool starts_differently = false;
  };
  [[nodiscard]] comparison compare(const std::vector<fragment>& heard) const;

  [[nodiscard]] bool empty() const { return fragments_.empty(); }
  /// 0 while it is unknown.
  [[nodiscard]] int total() const { return total_; }
  /// Likewise.
  [[nodiscard]] std::size_t fragment_size() const { return size_; }
  [[nodiscard]] std::size_t bytes() const;
  [[nodiscard]] index_set held() const;
  /// The likeliest fragment for each place that has one.
  [[nodiscard]] std::vector<fragment> placed() const;
  /// The damaged copies for the places that are empty.
  [[nodiscard]] std::vector<fragment> damaged() const;
  [[nodiscard]] bool is_full() const { return total_ > 0 && std::ssize(places_) == total_; }
  [[nodiscard]] body_start start() const;

  /// The body, if the assembly is full and a choice of rivals passes the checksum.
  [[nodiscard]] std::optional<std::string> verified_body() const;
  /// After a failed checksum. Mended fragments go first. Failing those, a text that stands in two
  /// places was probably misnumbered, and only those places are emptied; otherwise all are.
  void discard_suspects();
  /// Drops the fragments that hold the id, so that the sender has to prove it again.
  void forget_id();

 private:
  void arrange();
  [[nodiscard]] std::optional<std::string> mended_by(const fragment& copy) const;
  void keep_only(const std::function<bool(const fragment&)>& wanted);
  [[nodiscard]] std::optional<std::string> verify(const std::vector<std::string_view>& texts) const;

  wire_format format_;
  std::vector<fragment> fragments_;  // Oldest first, without repeats.
  std::vector<fragment> forgotten_;  // By `forget_id`: what the id must turn out to be.
  std::vector<fragment> damaged_;    // Oldest first.
  std::vector<fragment> mended_;     // Those of `fragments_` that were never heard sound.
  int total_ = 0;
  bool has_blamed_numbers_ = false;
  std::size_t size_ = 0;
  std::map<int, std::vector<std::size_t>> places_;  // The plausible ones, newest first.
};

}  // namespace hambridge::saamfram
