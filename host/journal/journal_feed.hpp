#pragma once

#include <deque>

#include "journal/journal.hpp"

namespace hambridge::host {

/// Reads the journal for one consumer: from memory when it keeps up, else from disk by pages.
class journal_feed final : public feed {
 public:
  static constexpr std::size_t max_responses = 256;

  journal_feed(journal& source, scheduler& loop, std::string consumer, task on_ready);

  record_ptr next() override;
  void acknowledge(std::int64_t sequence) override;
  void rewind() override;
  record_ptr next_response() override;

 private:
  record_ptr take();
  void read_page();
  void wait_for_more();

  journal& journal_;
  std::string consumer_;
  task on_ready_;
  std::int64_t position_ = 0;
  std::int64_t handed_out_ = 0;
  std::deque<record_ptr> page_;
  std::deque<record_ptr> responses_;
  std::shared_ptr<record_handler> watcher_;
  bool waiting_ = false;
  // Replaced on a rewind, and gone with the feed: either way a late answer is dropped.
  std::shared_ptr<bool> pass_;
  timer retry_;
};

}  // namespace hambridge::host
