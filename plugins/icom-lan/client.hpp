#pragma once

#include <random>

#include "hambridge/backoff.hpp"
#include "hambridge/context.hpp"
#include "stream.hpp"

namespace hambridge::icom_lan {

enum class channel : std::uint8_t { control, civ };

/// The UDP sockets of one connection, as the client sees them.
class sockets {
 public:
  virtual ~sockets() = default;

  /// Finds the radio's address and binds fresh ports. `opened` is called in a later turn.
  virtual void open(std::function<void(const result<port_pair>&)> opened) = 0;
  virtual void send(channel from, std::uint16_t to_port, const std::string& datagram) = 0;
  virtual void close() = 0;
};

option_table option_rows();

/// Logs in, keeps the CI-V stream alive, and starts again whenever anything goes wrong.
class client final : link_driver {
 public:
  client(context& host, sockets& network);

  void receive(channel on, std::string_view datagram);
  /// Frees the radio.
  void stop(task stopped);

 private:
  enum class phase : std::uint8_t {
    closed,
    calling,
    logging_in,
    confirming,
    requesting,
    calling_civ,
    opening,
    connected,
    leaving,
  };

  void write(std::string bytes, completion done) override;
  void cancel_write() override {}

  void connect();
  std::unique_ptr<stream> open_stream(channel on, std::uint16_t port);
  void enter(phase next);
  request_block next_block(kind what);
  void ask(phase next, std::string packet);
  void on_control(std::string_view packet);
  void on_login(const request_block& reply);
  void on_capabilities(std::string_view packet);
  void request_streams();
  void on_status(const request_block& reply, std::string_view packet);
  void on_civ(std::string_view packet);
  void connected();
  void tick();
  void watch_progress();
  void watch_token();
  void watch_civ();
  void send_open();
  void send_probe();
  void send_civ(std::string_view bytes);
  void refused_streams(const std::string& detail);
  void leave(const std::string& reason, duration pause);
  void close();

  context& host_;
  sockets& network_;
  link_port& port_;
  credentials login_;
  std::string address_;
  std::mt19937 random_;
  backoff delays_;
  timer next_step_;
  duration pause_{};
  task stopped_;
  std::optional<time_point> refused_since_;

  // All that a new connection forgets.
  struct connection {
    phase now_at = phase::closed;
    time_point entered;
    time_point repeat_at;
    std::unique_ptr<stream> control;
    std::unique_ptr<stream> civ;
    port_pair local;
    request_block block;
    bool has_token = false;
    std::uint16_t requests = 0;
    std::string pending;  // The datagram that awaits its answer.
    radio_record radio;
    std::string used_by;
    int not_ready = 0;
    time_point renew_at;
    int renewals_missed = 0;
    std::uint16_t data_counter = 0;
    int opens = 0;
    time_point civ_heard;
    time_point civ_sent;
    bool radio_answers = false;
  } it_;
};

}  // namespace hambridge::icom_lan
