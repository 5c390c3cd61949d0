// How the journal finds its disk: at the start, and after it has failed or been replaced.

#include "journal/journal.hpp"

namespace hambridge::host {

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
  release_memory();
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

}  // namespace hambridge::host
