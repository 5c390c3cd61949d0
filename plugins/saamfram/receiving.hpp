#pragma once

#include <deque>
#include <random>

#include "session/inbox.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// Joins the link to the scanners and the inbox: publishes what is heard, and answers for us.
class receiving {
 public:
  static constexpr std::size_t max_channels = 64;
  static constexpr std::size_t max_remembered = 5000;
  static constexpr std::size_t max_replies = 16;

  receiving(station& shared, std::function<void(const command&)> on_command);

  void feed(std::string_view bytes, int channel);
  void end(int channel);
  void end_all();
  [[nodiscard]] bool is_channel_in_use() const;

 private:
  struct ear {
    scanner reader;
    time_point last_byte{};
    time_point last_tag{};
    std::size_t tags = 0;
  };

  void watch_for_silence();
  void show_progress(const burst& so_far);
  void act_on(const std::vector<scanned>& all, int channel);
  void handle(const burst& heard, int channel);
  void handle(const command& heard, int channel);
  void handle(const premessage& heard, int channel);
  void act_on(const inbox::outcome& outcome);
  void deliver(const inbox::delivery& whole);
  bool is_new(const message& content);
  void answer_query(const command& asked);
  void reply(const command& answer, duration delay);
  void send_due_replies();
  [[nodiscard]] inbox::moment moment() const;

  station& station_;
  context& host_;
  std::function<void(const command&)> on_command_;
  inbox inbox_;
  std::map<int, ear> ears_;
  std::map<std::int64_t, std::string> delivered_;  // Their keys in the store, oldest first.
  std::multimap<time_point, command> replies_;
  std::optional<time_point> last_query_answer_;
  std::minstd_rand random_;
  timer silence_timer_;
  timer reply_timer_;
};

}  // namespace hambridge::saamfram
