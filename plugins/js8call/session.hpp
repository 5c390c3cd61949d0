#pragma once

#include "channels.hpp"
#include "hambridge/context.hpp"
#include "messages.hpp"
#include "outgoing_box.hpp"

namespace hambridge::js8call {

option_table option_rows();

/// One connection to JS8Call's API: lines of JSON in and out, and no socket.
class session {
 public:
  static constexpr std::size_t max_line = std::size_t{64} << 10;

  struct outlet {
    std::function<void(std::string line)> send;
    /// The connection is of no use. The session must not be destroyed inside this call.
    std::function<void(const std::string& reason)> give_up;
  };

  /// `left_in_box` is text that an earlier session handed over and could not see through.
  session(context& host, link_port& port, outlet out, std::string left_in_box = {});

  void receive(std::string_view bytes);
  void write(const std::string& text, completion done);
  void cancel_write();
  void set(const request<set_tuning>& asked);

  [[nodiscard]] std::string unfinished_text() const { return box_.unfinished_text(); }
  [[nodiscard]] bool was_up() const { return was_up_; }

 private:
  void ask(std::string_view type, const std::string& value = "",
           const json& parameters = json::object()) const;
  void probe();
  void handle(const json& message);
  void heard_frame(const std::string& text, const json& parameters);
  void heard_end(const json& parameters);
  void heard_ptt(const std::string& value, const json& parameters);
  void report_tuning();
  void update();
  [[nodiscard]] std::string setup_problem() const;
  [[nodiscard]] bool is_near(int offset_hz, const speed& at) const;

  context& host_;
  link_port& port_;
  outlet out_;
  std::string line_;
  channel_map channels_;
  std::optional<std::string> callsign_;
  std::optional<std::string> grid_;
  std::optional<int> speed_code_;
  std::optional<int> offset_hz_;
  std::optional<time_point> a_minute_start_;  // By JS8Call's clock, once it has told it.
  std::optional<request<set_tuning>> tuning_;
  bool was_up_ = false;
  bool probe_answered_ = true;
  time_point clear_at_;
  outgoing_box box_;
  timer probe_timer_;
  timer busy_timer_;
};

}  // namespace hambridge::js8call
