// Changes to the journal, and their commits.

#include "journal/journal.hpp"

#include <malloc.h>

namespace hambridge::host {
namespace {

constexpr std::size_t congestion_bytes = std::size_t{1} << 20;
constexpr std::int64_t corrections_per_commit = 2048;
// A commit of so many records shows a burst, which counts as going on for burst_time.
constexpr std::size_t burst_records = 10;
constexpr duration burst_time{500};

}  // namespace

journal::journal(scheduler& loop, reporter& report, std::filesystem::path folder, retention limits,
                 const boot_facts& boot)
    : loop_(loop),
      report_(report),
      limits_(limits),
      ages_(loop, boot),
      commit_timer_(loop),
      watch_timer_(loop),
      disk_(std::move(folder)),
      worker_(boot) {}

record_ptr journal::append(record message, release when) {
  if (ages_.step()) {
    look_at_calendar();
  }
  message.stamp = ages_.now();
  auto appended = tail_.append(std::move(message));
  if (when == release::when_saved && !problem_) {
    held_.push_back(appended->sequence);
    commit_by(loop_.now());
  } else {
    commit_by(loop_.now() + gather_time);
    wake_feeds();
    if (const auto found = watchers_.find(appended->audience); found != watchers_.end()) {
      if (const auto watcher = found->second.lock()) {
        (*watcher)(appended);
      }
    }
  }
  trim();
  return appended;
}

bool journal::put(const store_key& key, const json& value) {
  const bool fits = values_.put(key, value);
  if (values_.has_changes()) {
    commit_by(loop_.now() + gather_time);
  }
  return fits;
}

void journal::erase(const store_key& key) {
  values_.erase(key);
  if (values_.has_changes()) {
    commit_by(loop_.now() + gather_time);
  }
}

void journal::when_saved(completion saved) {
  if (problem_) {
    loop_.post([saved = std::move(saved), why = problem_] { saved(why); });
    return;
  }
  waiting_.push_back(std::move(saved));
  commit_by(loop_.now());
}

void journal::when_closed(completion saved) {
  closing_ = true;
  if (!problem_ || !attached_) {
    when_saved(std::move(saved));
    return;
  }
  waiting_.push_back(std::move(saved));
  commit_due_.reset();
  commit_by(loop_.now());
}

void journal::commit_by(time_point when) {
  if (!attached_ || (commit_due_ && (problem_ || *commit_due_ <= when))) {
    return;
  }
  commit_due_ = when;
  if (!writing_) {
    commit_timer_.at(when, [this] { commit(); });
  }
}

void journal::commit() {
  look_at_calendar();
  save_ages(closing_ || tail_.unsaved_bytes() > 0 || values_.has_changes());
  auto changes = std::make_shared<change_set>(
      change_set{.records = tail_.unsaved(),
                 .cursors = std::exchange(cursors_changed_, false) ? cursors_ : cursor_map(),
                 .probe = probe_,
                 .correction = ages_.next_correction(corrections_per_commit),
                 .max_bytes = limits_.max_bytes,
                 .keep_from = ages_.first_within(limits_.max_age),
                 .delivered = delivered()});
  values_.take_changes(*changes);
  writing_for_ = std::exchange(waiting_, {});
  writing_ = has_been_busy_ = true;
  if (changes->records.size() >= burst_records) {
    burst_until_ = loop_.now() + burst_time;
  }
  commit_due_.reset();
  on_disk([this, changes] { return disk_.commit(*changes); },
          [this, changes, last = tail_.last()](const result<std::int64_t>& lost) {
            committed(*changes, last, lost);
          });
}

// During a burst SQLite would only fill its cache again, from the disk.
void journal::release_memory() {
  if (!has_been_busy_) {
    return;
  }
  const bool is_in_burst = loop_.now() < burst_until_;
  has_been_busy_ = is_in_burst;
  worker_.run([this, is_in_burst] {
    if (!is_in_burst) {
      disk_.drop_cache();
    }
    ::malloc_trim(0);
  });
}

void journal::committed(const change_set& changes, std::int64_t last,
                        const result<std::int64_t>& lost) {
  writing_ = false;
  probe_ = !lost;
  auto answered = std::exchange(writing_for_, {});
  if (lost) {
    tail_.mark_saved(last);
    std::erase_if(held_, [last](std::int64_t sequence) { return sequence <= last; });
    if (changes.correction) {
      ages_.corrected(*changes.correction);
      ages_changed_ = true;
      commit_due_ = loop_.now();
    }
    if (*lost > 0) {
      report_.reject("lost_to_retention",
                     "undelivered events were removed, to keep the journal within its max_size and "
                     "pictures within a quarter of that",
                     *lost);
    }
  } else {
    values_.restore_changes(changes);
    cursors_changed_ = true;
    held_.clear();
    std::ranges::move(std::exchange(waiting_, {}), std::back_inserter(answered));
    commit_due_ =
        loop_.now() + (lost.error().code == disk_fault::replaced ? gather_time : retry_time);
  }
  if (commit_due_) {
    commit_timer_.at(*commit_due_, [this] { commit(); });
  }
  set_problem(lost ? std::nullopt : std::optional(lost.error()));
  trim();
  wake_feeds();
  for (const auto& saved : answered) {
    saved(problem_);
  }
}

void journal::trim() {
  if (const auto lost = tail_.trim(delivered()); lost > 0) {
    report_.reject("lost_from_memory",
                   "the journal cannot be written and its memory is full: the oldest undelivered "
                   "events were dropped",
                   lost);
  }
  const bool congested = !problem_ && tail_.unsaved_bytes() > congestion_bytes;
  if (std::exchange(congested_, congested) != congested) {
    commit_by(loop_.now());
    on_condition();
  }
}

void journal::wake_feeds() {
  for (auto& wake : std::exchange(sleepers_, {})) {
    loop_.post(std::move(wake));
  }
}

bool journal::is_released(const record& message) const {
  return held_.empty() || message.sequence < held_.front();
}

void journal::read(std::int64_t after, std::int64_t up_to, history_handler on_result) {
  on_disk([this, after, up_to] { return disk_.read(after, up_to); }, std::move(on_result));
}

}  // namespace hambridge::host
