#pragma once

#include <list>
#include <memory>

#include "icom-lan/stream.hpp"
#include "icom_radio.hpp"

namespace hambridge::sim {

struct datagram {
  bool is_civ = false;            ///< Which of the radio's two ports.
  std::uint16_t client_port = 0;  ///< Clients are all on one host.
  std::string bytes{};
};

struct lan_settings {
  icom_lan::credentials login{.user = "user", .password = "password"};
  std::uint16_t civ_port = 50002;
  duration token_life{90'000};
  duration stale_login{60'000};  ///< How long a client that vanished keeps the radio.
  bool busy = false;             ///< Another program has the radio.
  bool stale_gives_port_zero = false;
  int opens_ignored = 0;
  int renewals_ignored = 0;
};

/// The network side of a radio. It serves one client, checks every token, and lets tokens expire.
class icom_lan_side {
 public:
  icom_lan_side(lan_settings given, icom_radio& radio)
      : settings(std::move(given)), radio_(radio) {}

  void receive(const datagram& heard, time_point now);
  /// Also steps the radio.
  std::vector<datagram> step(time_point now);
  [[nodiscard]] time_point next_step() const;

  /// Forgets every client, without telling them.
  void restart();
  /// CI-V stops until the client opens it again.
  void stall_civ() { is_open_ = false; }
  [[nodiscard]] bool in_use() const { return owner_.has_value(); }

  lan_settings settings;
  std::function<void(std::string_view line)> on_comment = [](std::string_view /*line*/) {};

 private:
  struct caller {
    bool is_civ = false;
    std::uint16_t port = 0;
    std::uint32_t id = 0;
    std::unique_ptr<icom_lan::stream> line{};
    std::uint32_t token = 0;
    time_point token_ends{};
  };
  struct grant {
    std::uint32_t token = 0;
    std::uint16_t civ_port = 0;
    time_point token_ends{};
    time_point last_heard{};
  };

  caller& admit(const datagram& heard, std::uint32_t id);
  void on_control(caller& from, std::string_view packet);
  void log_in(caller& from, icom_lan::request_block reply, std::string_view packet);
  void grant_streams(caller& from, icom_lan::request_block reply, std::string_view packet);
  void on_civ(const caller& from, std::string_view packet);
  [[nodiscard]] bool serves(const caller& who) const;
  [[nodiscard]] icom_lan::radio_record record() const;

  icom_radio& radio_;
  std::list<caller> callers_;
  std::optional<grant> owner_;
  bool is_open_ = false;
  std::uint32_t serial_ = 0x1000;
  std::uint16_t data_counter_ = 0;
  time_point now_;
  time_point next_tick_;
  std::vector<datagram> output_;
};

}  // namespace hambridge::sim
