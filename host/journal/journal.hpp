#pragma once

#include <deque>
#include <set>

#include "base/disk_worker.hpp"
#include "base/reporter.hpp"
#include "journal/journal_disk.hpp"
#include "journal/journal_tail.hpp"
#include "journal/stored_values.hpp"

namespace hambridge::host {

/// The journal as the event loop sees it. Records, cursors and stored values change in memory at
/// once, and a worker thread commits them in groups. While the disk fails, memory alone goes on.
class journal {
 public:
  /// How long a change waits for others to share its commit.
  static constexpr duration gather_time{40};
  static constexpr duration retry_time{2000};
  static constexpr duration watch_time{10'000};

  journal(scheduler& loop, reporter& report, std::filesystem::path folder, retention limits,
          const boot_facts& boot);

  /// Reads the disk, and blocks for that. Fails only if the database must be left alone.
  std::optional<failure> open();
  void set_retention(retention limits) { limits_ = limits; }

  /// Called when `problem` or `congested` changes.
  task on_condition = [] {};
  /// Called when a disk that failed at `open` has been read after all. Stop everything that uses
  /// the journal, then call `adopt_disk`.
  task on_disk_found = [] {};
  /// Called when the database has been written anew, as the folder's other files may be gone too.
  task on_new_folder = [] {};
  /// False if there is nothing to adopt.
  bool adopt_disk();

  [[nodiscard]] const timeline& ages() const { return ages_; }
  /// Called when the calendar has been set, which can tell more about ages.
  task on_calendar = [] {};

  /// Why nothing can be saved now, if that is so.
  [[nodiscard]] const std::optional<failure>& problem() const { return problem_; }
  /// The disk works but is behind: input should wait.
  [[nodiscard]] bool congested() const { return congested_; }
  void when_saved(completion saved);
  /// Like `when_saved`, but gives a failing disk one last try.
  void when_closed(completion saved);

  enum class release : std::uint8_t { at_once, when_saved };
  record_ptr append(record message, release when = release::at_once);
  void history(history_query wanted, history_handler on_result);

  [[nodiscard]] const stored_values& values() const { return values_; }
  bool put(const store_key& key, const json& value);
  void erase(const store_key& key);

  /// Names the consumers for whom records are kept. A new one starts at the end.
  void set_consumers(const std::set<std::string>& names);
  [[nodiscard]] std::int64_t cursor(const std::string& consumer) const;
  [[nodiscard]] std::int64_t backlog(const std::string& consumer) const;
  void acknowledge(const std::string& consumer, std::int64_t sequence);

  // For journal_feed

  [[nodiscard]] const journal_tail& tail() const { return tail_; }
  /// Whether feeds may hand out this record yet.
  [[nodiscard]] bool is_released(const record& message) const;
  void read(std::int64_t after, std::int64_t up_to, history_handler on_result);
  /// Posts `wake` once, when there may be more to hand out.
  void when_more(task wake) { sleepers_.push_back(std::move(wake)); }
  /// Calls `watcher`, while that lives, with each response to `consumer` that is released at once.
  void watch_responses(const std::string& consumer, std::weak_ptr<record_handler> watcher) {
    watchers_[consumer] = std::move(watcher);
  }

 private:
  template <class Work, class Then>
  void on_disk(Work work, Then then);
  void search(history_query wanted, sequence_range left, std::vector<record_ptr> found,
              history_handler on_result);
  void take_on(const saved_state& state);
  void restore_ages(const saved_state& state);
  void save_ages(bool with_stamp);
  void watch();
  void release_memory();
  void look_at_calendar();
  void commit_by(time_point when);
  void commit();
  void committed(const change_set& changes, std::int64_t last, const result<std::int64_t>& lost);
  void look_for_disk();
  void note_removal(const std::string& notice);
  void note_replacement(const failure& what);
  void set_problem(std::optional<failure> problem);
  void trim();
  void wake_feeds();
  [[nodiscard]] std::int64_t delivered() const;

  scheduler& loop_;
  reporter& report_;
  retention limits_;
  timeline ages_;
  bool ages_changed_ = true;
  journal_tail tail_;
  stored_values values_;
  cursor_map cursors_;
  std::set<std::string> consumers_;
  bool cursors_changed_ = false;
  std::deque<std::int64_t> held_;  // Records that are released only when saved.
  std::vector<task> sleepers_;
  std::map<std::string, std::weak_ptr<record_handler>> watchers_;
  std::vector<completion> waiting_;  // For the next commit.
  std::vector<completion> writing_for_;
  bool attached_ = false;  // The disk's state has been taken on.
  bool writing_ = false;
  bool probe_ = true;
  bool closing_ = false;
  bool has_been_busy_ = false;
  bool congested_ = false;
  std::optional<time_point> commit_due_;
  time_point burst_until_ = time_point::min();
  std::optional<saved_state> found_;
  std::optional<failure> problem_;
  std::string notice_;
  timer commit_timer_;
  timer watch_timer_;
  journal_disk disk_;
  disk_worker worker_;  // Last, so that it ends before what it uses.
};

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

}  // namespace hambridge::host
