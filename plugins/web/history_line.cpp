#include "history_line.hpp"

namespace hambridge::web {

void history_line::ask(history_query query, history_handler on_result) {
  if (waiting_.size() >= max_waiting) {
    host_.post([on_result] { on_result(failure{"queue_full", "too many searches are waiting"}); });
    return;
  }
  waiting_.emplace_back(std::move(query), std::move(on_result));
  if (waiting_.size() == 1) {
    ask_next();
  }
}

void history_line::ask_next() {
  host_.history(waiting_.front().first, [this](const auto& found) {
    const auto handler = std::move(waiting_.front().second);
    waiting_.pop_front();
    if (!waiting_.empty()) {
      ask_next();
    }
    handler(found);
  });
}

std::string describe_record(const record& each) {
  json entry = {{"sequence", each.sequence}};
  if (each.is_from_peer()) {
    entry["peer"] = true;
  }
  if (each.is_response()) {
    entry.update(
        {{"source", each.source}, {"type", each.type}, {"asked", json::parse(each.reply_to)}});
  }
  auto text = to_text(entry);
  text.pop_back();
  return fmt::format(R"({},"{}":{}}})", text, each.is_response() ? "response" : "event",
                     to_text(each));
}

}  // namespace hambridge::web
