#pragma once

#include <deque>

#include "hambridge/context.hpp"

namespace hambridge::web {

/// Puts the browsers' questions to the journal one at a time. It answers them on the thread that
/// saves a transmission before it begins, so a heap of them would keep the radio waiting.
class history_line {
 public:
  static constexpr std::size_t max_waiting = 128;

  explicit history_line(context& host) : host_(host) {}

  void ask(history_query query, history_handler on_result);

 private:
  void ask_next();

  context& host_;
  std::deque<std::pair<history_query, history_handler>> waiting_;
};

/// An `event` or a `response` as on MQTT, wrapped with its `sequence` and what a topic would tell.
std::string describe_record(const record& each);

}  // namespace hambridge::web
