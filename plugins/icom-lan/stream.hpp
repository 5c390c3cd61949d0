#pragma once

#include <deque>
#include <functional>

#include "hambridge/time.hpp"
#include "packet.hpp"

namespace hambridge::icom_lan {

/// One end of one UDP stream: handshake, pings, idles, and retransmission both ways.
class stream {
 public:
  static constexpr duration tick_interval{50};

  struct settings {
    std::uint32_t id = 0;
    /// Set at the radio's end, which answers the handshake. The caller's end learns it.
    std::uint32_t peer = 0;
    /// Holds later packets back while a gap is open.
    bool in_order = false;
    /// The peer is known to count from 1, so that even its first packet can be missed.
    bool counts_from_one = false;
    /// An older packet is not resent, but replaced by an idle.
    duration resend_limit = std::chrono::hours(1);
    std::function<void(const std::string& datagram)> send{};
    /// Tracked packets other than idles, each once. It must not destroy the stream.
    std::function<void(std::string_view packet)> deliver{};
    std::function<void(std::string_view counter)> count{};
  };

  stream(settings given, time_point now);

  void receive(std::string_view datagram, time_point now);
  void tick(time_point now);
  /// Returns the datagram as it was sent.
  std::string send_tracked(std::string packet, time_point now);
  void send_again(const std::string& datagram) const { own_.send(datagram); }
  void hang_up() const;

  [[nodiscard]] bool ready() const { return ready_; }
  [[nodiscard]] bool hung_up() const { return hung_up_; }
  [[nodiscard]] time_point last_heard() const { return last_heard_; }

 private:
  struct sent_packet {
    std::uint16_t number;
    time_point time;
    std::string datagram;
  };
  struct slot {
    bool arrived = false;
    std::string packet;
    int asked = 0;
    time_point ask_at;
  };

  [[nodiscard]] header head(packet_type type, std::uint16_t sequence = 0) const;
  void shake_hands(const header& heard, time_point now);
  void call(time_point now);
  void resend(std::uint16_t number, time_point now);
  void accept(std::uint16_t number, std::string_view packet, time_point now);
  void restart_at(std::uint16_t number);
  void work_on_gaps(time_point now);

  settings own_;
  bool is_caller_;
  bool ready_ = false;
  bool hung_up_ = false;
  time_point last_heard_;
  time_point next_call_;
  time_point next_idle_;
  std::uint16_t pings_ = 0;
  std::uint16_t next_to_send_ = 1;
  std::deque<sent_packet> sent_;
  bool synchronised_;
  std::uint16_t expected_ = 1;
  std::deque<slot> window_;  // Starts at `expected_`.
  time_point last_in_window_;
};

}  // namespace hambridge::icom_lan
