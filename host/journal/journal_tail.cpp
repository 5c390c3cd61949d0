#include "journal/journal_tail.hpp"

#include <algorithm>

namespace hambridge::host {
namespace {

std::size_t weight(const record& message) {
  constexpr std::size_t allocator_overhead = 96;
  return sizeof message + allocator_overhead + message.fields.size() + message.reply_to.size();
}

}  // namespace

record_ptr journal_tail::append(record message) {
  message.sequence = ++last_;
  message.fields.shrink_to_fit();
  bytes_ += weight(message);
  unsaved_bytes_ += weight(message);
  return records_.emplace_back(std::make_shared<record>(std::move(message)));
}

void journal_tail::mark_saved(std::int64_t up_to) {
  for (auto sequence = std::max(saved_, floor_); sequence < up_to; ++sequence) {
    unsaved_bytes_ -= weight(*after(sequence));
  }
  saved_ = std::max(saved_, up_to);
}

// A correction leaves the size of a record as it is.
void journal_tail::correct(const time_correction& correction) {
  for (auto& each : records_) {
    if (auto right = correction.apply(*each)) {
      each = std::move(right);
    }
  }
}

void journal_tail::mark_all_unsaved() {
  saved_ = std::min(saved_, floor_);
  unsaved_bytes_ = bytes_;
}

std::int64_t journal_tail::trim(std::int64_t delivered) {
  std::int64_t lost = 0;
  while (!records_.empty()) {
    const record& oldest = *records_.front();
    const bool is_saved = oldest.sequence <= saved_;
    const bool is_spare =
        is_saved && (oldest.sequence <= delivered || bytes_ - unsaved_bytes_ > max_saved_bytes);
    if (!is_spare && unsaved_bytes_ <= max_unsaved_bytes) {
      break;
    }
    lost += !is_saved && oldest.sequence > delivered ? 1 : 0;
    bytes_ -= weight(oldest);
    unsaved_bytes_ -= is_saved ? 0 : weight(oldest);
    floor_ = oldest.sequence;
    records_.pop_front();
  }
  return lost;
}

record_ptr journal_tail::after(std::int64_t sequence) const {
  const auto index = static_cast<std::size_t>(std::max(sequence, floor_) - floor_);
  return index < records_.size() ? records_[index] : nullptr;
}

std::vector<record_ptr> journal_tail::unsaved() const {
  const auto skipped = static_cast<std::ptrdiff_t>(std::max(saved_, floor_) - floor_);
  return {records_.begin() + skipped, records_.end()};
}

}  // namespace hambridge::host
