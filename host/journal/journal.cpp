#include "journal/journal.hpp"

#include <malloc.h>

namespace hambridge::host {
namespace {

constexpr std::size_t congestion_bytes = std::size_t{1} << 20;

// A late cursor costs only repeats, so it waits for another commit to ride on.
constexpr duration cursor_time{500};
constexpr std::int64_t corrections_per_commit = 2048;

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

template <class Work, class Then>
void journal::on_disk(Work work, Then then) {
  worker_.run([this, work = std::move(work), then = std::move(then)] {
    auto outcome = work();
    loop_.post([this, then, outcome = std::move(outcome), notice = disk_.take_notice()] {
      if (!notice.empty()) {
        note_removal(notice);
      }
      if (!outcome && outcome.error().code == disk_fault::replaced) {
        note_replacement(outcome.error());
      }
      then(outcome);
    });
  });
}

std::optional<failure> journal::open() {
  auto state = disk_.load();
  if (!state && state.error().code == disk_fault::replaced) {
    note_replacement(state.error());
    state = disk_.load();
  }
  if (state) {
    take_on(*state);
  } else if (state.error().code == disk_fault::refused) {
    return state.error();
  } else {
    set_problem(state.error());
    look_for_disk();
  }
  watch_timer_.after(watch_time, [this] { watch(); });
  return std::nullopt;
}

void journal::watch() {
  look_at_calendar();
  // The allocator would keep for good what a burst or a search has needed for a moment.
  if (std::exchange(has_been_busy_, false)) {
    worker_.run([] { ::malloc_trim(0); });
  }
  if (attached_ && !problem_ && !writing_) {
    on_disk([this] { return disk_.keep_in_place(); },
            [this](const result<bool>& outcome) {
              if (!outcome) {
                commit_by(loop_.now());  // It reports the problem, and goes on trying.
              }
            });
  }
  watch_timer_.after(watch_time, [this] { watch(); });
}

void journal::look_for_disk() {
  commit_timer_.after(retry_time, [this] {
    on_disk([this] { return disk_.load(); },
            [this](const result<saved_state>& state) {
              if (state) {
                found_ = *state;
                on_disk_found();
              } else {
                set_problem(state.error());
                look_for_disk();
              }
            });
  });
}

bool journal::adopt_disk() {
  if (!found_) {
    return false;
  }
  const auto by_memory = ages_.now();
  take_on(*found_);
  ages_.note_late_restore(by_memory);
  found_.reset();
  return true;
}

// What memory holds already is numbered on from the disk's last record.
void journal::take_on(const saved_state& state) {
  for (auto& [consumer, sequence] : cursors_) {
    sequence = state.last_sequence + std::max<std::int64_t>(sequence - tail_.floor(), 0);
  }
  for (const auto& [consumer, sequence] : state.cursors) {
    if (sequence < state.last_sequence || !cursors_.contains(consumer)) {
      cursors_[consumer] = sequence;
    }
  }
  values_.merge(std::move(*state.values));
  const auto by_memory = ages_.now();
  restore_ages(state);
  const auto shift = ages_.now() - by_memory;
  const auto in_memory = std::exchange(tail_, journal_tail(state.last_sequence)).unsaved();
  // First, as a step that it finds came before all of those.
  look_at_calendar();
  for (const auto& message : in_memory) {
    record moved = *message;
    moved.stamp += shift;
    tail_.append(std::move(moved));
  }
  held_.clear();
  attached_ = cursors_changed_ = true;
  commit_by(loop_.now());
}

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
  commit_due_.reset();
  on_disk([this, changes] { return disk_.commit(*changes); },
          [this, changes, last = tail_.last()](const result<std::int64_t>& lost) {
            committed(*changes, last, lost);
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
                     "the journal is at its max_size: undelivered events were removed", *lost);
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

void journal::note_removal(const std::string& notice) {
  report_.log(log_level::error, notice);
  report_.count("databases_written_again");
  notice_ = notice;
  if (!problem_) {
    set_problem(std::nullopt);
  }
  on_new_folder();
}

void journal::note_replacement(const failure& what) {
  report_.log(log_level::error, what.message);
  report_.count("databases_set_aside");
  notice_ = what.message;
  if (const auto lost = std::min(tail_.floor(), tail_.saved()) - delivered(); lost > 0) {
    report_.reject("lost_to_corruption", "undelivered events are in the corrupt journal", lost);
  }
  tail_.mark_all_unsaved();
  values_.mark_all_changed();
  cursors_changed_ = true;
  commit_by(loop_.now());
  on_new_folder();
}

void journal::set_problem(std::optional<failure> problem) {
  if (problem) {
    problem = {disk_fault::unavailable, "the journal cannot be written: " + problem->message};
  }
  report_.set_health(!problem, problem ? problem->message + "; bridging from memory" : notice_);
  if (std::exchange(problem_, problem) != problem) {
    on_condition();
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

void journal::set_consumers(const std::set<std::string>& names) {
  consumers_ = names;
  for (const auto& name : names) {
    if (cursors_.emplace(name, tail_.last()).second) {
      cursors_changed_ = true;
      commit_by(loop_.now());
    }
  }
  for (const auto& [name, sequence] : cursors_) {
    if (!names.contains(name) && backlog(name) > 0) {
      report_.log(
          log_level::warning,
          fmt::format("'{}' is not configured any more, and has not had {} records; it gets "
                      "those still in the journal if it comes back under that name",
                      name, backlog(name)));
    }
  }
}

std::int64_t journal::cursor(const std::string& consumer) const {
  return cursors_.at(consumer);
}

std::int64_t journal::backlog(const std::string& consumer) const {
  return tail_.last() - cursor(consumer);
}

void journal::acknowledge(const std::string& consumer, std::int64_t sequence) {
  auto& cursor = cursors_.at(consumer);
  if (sequence > cursor) {
    cursor = std::min(sequence, tail_.last());
    cursors_changed_ = true;
    commit_by(loop_.now() + cursor_time);
  }
}

std::int64_t journal::delivered() const {
  std::int64_t slowest = tail_.last();
  for (const auto& consumer : consumers_) {
    slowest = std::min(slowest, cursor(consumer));
  }
  return slowest;
}

}  // namespace hambridge::host
