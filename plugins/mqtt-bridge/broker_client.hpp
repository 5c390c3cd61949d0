#pragma once

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>

#include "hambridge/context.hpp"
#include "hambridge/worker_thread.hpp"
#include "mqtt_connection.hpp"

namespace hambridge::mqtt_bridge {

/// Finds the broker, and runs the connection to it on the event loop. News comes in order, in
/// batches, and never from within a call. Without a connection, calls do nothing.
class broker_client {
 public:
  using news_handler = std::function<void(const std::vector<broker_news>&)>;

  broker_client(context& host, const settings& configured, std::string will_topic,
                news_handler on_news);

  /// Tries each of the broker's addresses. Ends in `connected` or `disconnected`.
  void connect();
  void subscribe(const std::string& filter);
  void publish(std::vector<outgoing> batch);
  void drop_unsent();
  /// Disconnects without the will, for good. `closed` is posted after the last news.
  void close(task closed);

 private:
  void look_up();
  void try_next_address();
  void drop_connection();
  void give_up(std::string reason);
  void handle_ending();

  void serve();
  void flush();
  void watch(boost::asio::posix::descriptor_base::wait_type what, bool& is_watching);
  void let_answers_gather();
  void tick();
  void deliver_soon();
  void deliver();

  context& host_;
  const settings& settings_;
  news_handler on_news_;
  std::vector<broker_news> news_;
  mqtt_connection::plan plan_;
  std::deque<std::string> addresses_;
  std::unique_ptr<mqtt_connection> connection_;
  std::uint64_t attempt_ = 0;
  time_point attempted_at_;
  int wake_bytes_ = 1;
  bool is_watching_input_ = false;
  bool is_watching_output_ = false;
  bool is_closed_ = false;
  boost::asio::ip::tcp::resolver resolver_;
  boost::asio::posix::stream_descriptor socket_;  // A duplicate: libmosquitto closes its own.
  timer tick_timer_;
  std::optional<worker_thread> tls_loader_;
};

}  // namespace hambridge::mqtt_bridge
