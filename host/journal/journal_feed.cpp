#include "journal/journal_feed.hpp"

namespace hambridge::host {

journal_feed::journal_feed(journal& source, scheduler& loop, std::string consumer, task on_ready)
    : journal_(source),
      consumer_(std::move(consumer)),
      on_ready_(std::move(on_ready)),
      retry_(loop) {
  journal_feed::rewind();
  watcher_ = std::make_shared<record_handler>([this, &loop](const record_ptr& response) {
    if (responses_.empty()) {
      loop.post(on_ready_);
    } else if (responses_.size() >= max_responses) {
      responses_.pop_front();
    }
    responses_.push_back(response);
  });
  journal_.watch_responses(consumer_, watcher_);
}

record_ptr journal_feed::next_response() {
  while (!responses_.empty()) {
    auto response = std::move(responses_.front());
    responses_.pop_front();
    if (response->sequence > position_) {
      return response;
    }
  }
  return nullptr;
}

void journal_feed::rewind() {
  position_ = handed_out_ = journal_.cursor(consumer_);
  page_.clear();
  waiting_ = false;
  pass_ = std::make_shared<bool>();
  retry_.cancel();
}

record_ptr journal_feed::next() {
  while (auto message = take()) {
    position_ = message->sequence;
    if (!message->is_response() || message->audience == consumer_) {
      handed_out_ = position_;
      return message;
    }
  }
  acknowledge(journal_.cursor(consumer_));
  return nullptr;
}

void journal_feed::acknowledge(std::int64_t sequence) {
  // With nothing outstanding, the cursor also passes what was skipped or lost.
  journal_.acknowledge(consumer_, sequence >= handed_out_ ? position_ : sequence);
}

record_ptr journal_feed::take() {
  if (!page_.empty()) {
    auto message = std::move(page_.front());
    page_.pop_front();
    return message;
  }
  if (waiting_) {
    return nullptr;
  }
  const auto& tail = journal_.tail();
  if (position_ < std::min(tail.floor(), tail.saved())) {
    read_page();
    return nullptr;
  }
  auto message = tail.after(position_);
  if (!message || !journal_.is_released(*message)) {
    wait_for_more();
    return nullptr;
  }
  return message;
}

void journal_feed::read_page() {
  waiting_ = true;
  const auto up_to = journal_.tail().saved();
  journal_.read(position_, up_to, [this, up_to, pass = std::weak_ptr(pass_)](const auto& page) {
    if (pass.expired()) {
      return;
    }
    waiting_ = false;
    if (!page) {
      retry_.after(journal::retry_time, on_ready_);
      return;
    }
    page_.assign(page->begin(), page->end());
    position_ = page_.empty() ? up_to : position_;
    on_ready_();
  });
}

void journal_feed::wait_for_more() {
  waiting_ = true;
  journal_.when_more([this, pass = std::weak_ptr(pass_)] {
    if (!pass.expired()) {
      waiting_ = false;
      on_ready_();
    }
  });
}

}  // namespace hambridge::host
