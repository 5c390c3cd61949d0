#pragma once

#include <deque>
#include <map>

#include "broker_news.hpp"
#include "early_responses.hpp"
#include "hambridge/context.hpp"
#include "hang_up_finder.hpp"
#include "publish_window.hpp"
#include "retained_topics.hpp"
#include "settings.hpp"
#include "topics.hpp"

namespace hambridge::mqtt_bridge {

/// Decides what goes to the broker next, and moves the journal's cursor as the broker answers.
class publisher {
 public:
  /// `on_ready` is called when `take_batch` may have more.
  publisher(context& host, const settings& configured, const topics& names, task on_ready);

  /// Sends this first once it has started.
  void announce(outgoing message) { notices_.push_back(std::move(message)); }
  /// Says "online", and gives all state again: the broker may have lost it.
  void start(const news::connected& granted);
  /// Says "offline", and nothing more. A backlog stays in the journal.
  void say_farewell();
  /// The connection has gone, or none could be made.
  hang_up_finder::finding lost(bool broker_hung_up);
  void reset();

  std::vector<outgoing> take_batch();
  /// True if the broker has taken a message from the journal.
  bool handle(const news::published& answer);

  [[nodiscard]] bool idle() const { return window_.idle(); }
  /// Why events cannot flow, if they cannot.
  [[nodiscard]] std::optional<std::string> obstacle() const;

 private:
  enum class mode : std::uint8_t { offline, online, leaving };

  void clear_stale_topics();
  void hear(const record_ptr& event);
  [[nodiscard]] bool is_wanted(const record& message) const;
  std::optional<outgoing> next_message();
  std::optional<outgoing> next_from_journal();
  record_ptr next_record();
  std::optional<outgoing> next_to_send();
  void add_early_responses(std::vector<outgoing>& batch);
  [[nodiscard]] bool is_immediate(const record& response) const;
  [[nodiscard]] std::optional<std::string> why_too_large(const outgoing& message) const;
  [[nodiscard]] bool fits(const outgoing& message);
  void set_aside(const outgoing& message, std::string_view counter, std::string_view why);
  void complain(const outgoing& message, std::string_view counter, std::string_view detail);
  void retry_soon();

  context& host_;
  const settings& settings_;
  const topics& topics_;
  task on_ready_;
  feed& feed_;
  retained_topics retained_;
  publish_window window_;
  std::deque<outgoing> notices_;              // Status, marker and live events: never journalled.
  std::map<std::string, record_ptr> states_;  // Changed and not yet published, by topic.
  std::optional<outgoing> second_copy_;       // Of a response, for its usual topic.
  std::optional<outgoing> suspect_;           // It waits for the answer to its padding.
  early_responses early_;
  record_ptr reached_;  // It waits for the answer to its early copy.
  std::int64_t last_read_ = 0;
  hang_up_finder finder_;
  bool is_padding_due_ = false;
  mode mode_ = mode::offline;
  news::connected granted_;
  std::string refusal_;
  bool is_retry_due_ = false;
  timer retry_timer_;
  timer padding_timer_;
};

}  // namespace hambridge::mqtt_bridge
