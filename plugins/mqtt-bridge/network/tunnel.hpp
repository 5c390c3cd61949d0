#pragma once

#include <array>

#include "broker_stream.hpp"
#include "connection_watch.hpp"
#include "hambridge/scheduler.hpp"
#include "packet_limit.hpp"

namespace hambridge::mqtt_bridge {

/// Where Paho finds a tunnel. The host is a secret, which keeps other programs out.
struct tunnel_entrance {
  std::string proxy{};
  std::string host{};
};

/// Carries one connection of Paho's to the broker, as its HTTP proxy on loopback. The README says
/// why Paho is not left to connect by itself. Call `close` before letting go of it.
class tunnel : public std::enable_shared_from_this<tunnel> {
 public:
  /// A failure's message is empty if the broker was merely out of reach.
  using open_handler = std::function<void(const result<tunnel_entrance>&)>;

  tunnel(scheduler& clock, const boost::asio::any_io_executor& executor, const broker_url& url,
         tls_context tls);

  void open(const boost::asio::ip::tcp::endpoint& address, open_handler opened);
  /// Calls `drained` when Paho has closed its end, and all that it wrote has been passed on.
  void when_drained(task drained);
  void wake_at(int bytes) { broker_.wake_at(bytes); }
  void close();

  [[nodiscard]] const traffic_times& times() const { return times_; }
  /// Set once the broker's end has closed: why, if TLS says, and otherwise "".
  [[nodiscard]] const std::optional<std::string>& closing() const { return closing_; }

 private:
  using error_code = boost::system::error_code;
  static constexpr std::size_t buffer_size = std::size_t{16} << 10;

  /// A handler that keeps the tunnel alive, and is dropped once that is closed.
  template <class Handler>
  auto while_open(Handler handler);
  result<tunnel_entrance> listen();
  void accept();
  void read_greeting();
  void read_from_paho();
  void write_to_broker(std::size_t size);
  void read_from_broker();
  void write_to_paho(std::string_view bytes);

  scheduler& clock_;
  broker_stream broker_;
  boost::asio::ip::tcp::acceptor acceptor_;
  boost::asio::ip::tcp::socket paho_;
  std::string secret_;
  std::size_t callers_ = 0;
  std::array<char, buffer_size> outward_{};
  std::array<char, buffer_size> inward_{};
  packet_limit limit_;
  traffic_times times_;
  std::optional<std::string> closing_;
  std::optional<time_point> first_sent_;
  task drained_;
  bool is_carrying_ = false;
  bool is_closed_ = false;
};

}  // namespace hambridge::mqtt_bridge
