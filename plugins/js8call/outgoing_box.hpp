#pragma once

#include "hambridge/context.hpp"

namespace hambridge::js8call {

/// Why JS8Call must not be given this text, if there is a reason.
std::optional<failure> check_text(std::string_view text);

/// Sends through JS8Call's outgoing box. From the moment that JS8Call has a message, only a version
/// with RIG.TX_HALT can be stopped. So a message is kept here until just before its slot.
class outgoing_box {
 public:
  struct surroundings {
    std::function<void(std::string_view type, const std::string& value)> ask;
    std::function<bool()> is_channel_busy;
    task on_change;
  };

  /// `left_in_box` is text that an earlier connection handed over and could not see through.
  outgoing_box(context& host, surroundings around, std::string left_in_box);

  void set_slots(duration length, time_point a_start);
  /// When a message that is given now would be handed over.
  [[nodiscard]] time_point next_handover() const;

  void write(const std::string& text, completion done);
  void cancel_write();
  /// Asks what is in the box, unless we are sending.
  void probe();

  void heard_frame();
  void heard_ptt_off();
  void heard_halt();
  void heard_contents(const std::string& contents);

  [[nodiscard]] bool is_known() const { return is_known_; }
  [[nodiscard]] bool is_sending() const { return stage_ != stage::idle; }
  /// JS8Call is sending, or may send, something that no write of ours is waiting for.
  [[nodiscard]] bool is_in_the_way() const { return is_sending() ? !done_ : is_occupied_; }
  [[nodiscard]] std::string problem() const;
  [[nodiscard]] std::string unfinished_text() const;

 private:
  enum class stage : std::uint8_t { idle, awaiting_slot, checking_box, handed_over, on_air };

  void ask_box(std::string_view type);
  void hand_over();
  void await_frame();
  void end_write(const std::optional<failure>& outcome);

  context& host_;
  surroundings around_;
  duration slot_{1};
  time_point slot_start_;
  stage stage_ = stage::idle;
  std::string text_;
  completion done_;
  std::string send_problem_;
  bool is_known_ = false;
  bool is_occupied_ = false;
  bool may_clear_ = true;
  int answers_due_ = 0;
  time_point last_frame_;
  timer timer_;
};

}  // namespace hambridge::js8call
