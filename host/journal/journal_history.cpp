// Searches of the journal.

#include "journal/journal.hpp"

namespace hambridge::host {

void journal::history(history_query wanted, history_handler on_result) {
  when_saved([this, wanted = std::move(wanted),
              on_result = std::move(on_result)](const std::optional<failure>& /*unsaved*/) {
    auto bounded = wanted;
    bounded.limit = std::clamp(wanted.limit, 1, max_history_page);
    const auto end = std::min(wanted.before.value_or(tail_.last() + 1), tail_.last() + 1);
    search(bounded,
           {std::clamp<std::int64_t>(wanted.after.value_or(0), 0, tail_.last()),
            std::max<std::int64_t>(end, 1) - 1},
           {}, on_result);
  });
}

// A stretch at a time, so that a search of a large journal does not hold up the commits, for which
// transmissions wait.
void journal::search(history_query wanted, sequence_range left, std::vector<record_ptr> found,
                     history_handler on_result) {
  constexpr std::int64_t stretch = 4096;
  sequence_range part = left;
  if (wanted.after) {
    left.first = part.second = std::min(left.second, left.first + stretch);
  } else {
    left.second = part.first = std::max(left.first, left.second - stretch);
  }
  has_been_busy_ = true;
  auto rest = wanted;
  rest.limit -= static_cast<int>(found.size());
  on_disk([this, rest, part] { return disk_.history(rest, part); },
          [this, wanted = std::move(wanted), left, found = std::move(found),
           on_result = std::move(on_result)](const result<std::vector<record_ptr>>& page) {
            if (!page) {
              on_result(page);
              return;
            }
            auto all = found;
            all.insert(all.end(), page->begin(), page->end());
            std::size_t bytes = 0;
            for (const auto& each : all) {
              bytes += each->fields.size();
            }
            const bool is_done = left.first >= left.second || std::ssize(all) >= wanted.limit ||
                                 bytes >= std::min(wanted.max_bytes, max_history_bytes);
            is_done ? on_result(all) : search(wanted, left, std::move(all), on_result);
          });
}

}  // namespace hambridge::host
