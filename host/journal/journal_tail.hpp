#pragma once

#include <deque>
#include <vector>

#include "journal/timeline.hpp"

namespace hambridge::host {

/// The newest records, in memory: all that are not on disk yet, and a few that are.
class journal_tail {
 public:
  static constexpr std::size_t max_unsaved_bytes = std::size_t{8} << 20;
  static constexpr std::size_t max_saved_bytes = std::size_t{256} << 10;

  explicit journal_tail(std::int64_t last = 0) : floor_(last), saved_(last), last_(last) {}

  /// Gives the record its sequence number.
  record_ptr append(record message);
  void mark_saved(std::int64_t up_to);
  void correct(const time_correction& correction);
  /// The disk has lost what it held.
  void mark_all_unsaved();
  /// Drops records to keep within the bounds. Returns how many of them were neither saved nor
  /// delivered.
  std::int64_t trim(std::int64_t delivered);

  /// The first record in memory after `sequence`, or null.
  [[nodiscard]] record_ptr after(std::int64_t sequence) const;
  [[nodiscard]] std::vector<record_ptr> unsaved() const;
  [[nodiscard]] std::size_t unsaved_bytes() const { return unsaved_bytes_; }
  /// Every record after this one is in memory.
  [[nodiscard]] std::int64_t floor() const { return floor_; }
  [[nodiscard]] std::int64_t saved() const { return saved_; }
  [[nodiscard]] std::int64_t last() const { return last_; }

 private:
  // Sequence numbers floor_ + 1 to last_, without gaps.
  std::deque<record_ptr> records_;
  std::int64_t floor_;
  std::int64_t saved_;
  std::int64_t last_;
  std::size_t bytes_ = 0;
  std::size_t unsaved_bytes_ = 0;
};

}  // namespace hambridge::host
