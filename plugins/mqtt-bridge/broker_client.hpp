#pragma once

#include <mutex>

#include "hambridge/context.hpp"
#include "hambridge/worker_thread.hpp"
#include "network/tunnel.hpp"
#include "paho_session.hpp"

namespace hambridge::mqtt_bridge {

/// Finds the broker, and runs Paho through a tunnel to it. News comes on the event loop, in order,
/// in batches, and never from within a call. Without a connection, calls do nothing.
class broker_client {
 public:
  using news_handler = std::function<void(const std::vector<broker_news>&)>;

  broker_client(context& host, const settings& configured, std::string will_topic,
                news_handler on_news);
  ~broker_client();
  broker_client(const broker_client&) = delete;
  broker_client& operator=(const broker_client&) = delete;

  /// Tries each of the broker's addresses. Ends in `connected` or `disconnected`.
  void connect();
  void subscribe(std::string filter);
  void publish(std::vector<outgoing> batch);
  void drop_unsent();
  /// Disconnects without the will, for good. `closed` is posted after the last news.
  void close(task closed);

 private:
  using cause = news::disconnected::cause;
  struct report {
    std::uint64_t attempt;
    std::variant<broker_news, session_end> what;
  };

  void look_up();
  void try_address();
  void make_offer();
  void try_next_address(std::string reason);
  void start_session(const tunnel_entrance& entrance);
  void disconnect(task then);
  void drop_connection();
  void give_up(std::string reason, cause why = cause::other);
  void handle(const session_end& end);
  void handle_refusal(std::optional<int> code);
  void handle(broker_news&& item);

  void ask(std::size_t answers, std::function<void(paho_session&)> work);
  void check_traffic();
  /// From any thread.
  void hand_to_loop(report&& item, bool may_wait);
  void deliver();

  context& host_;
  const settings& settings_;
  news_handler on_news_;
  std::vector<broker_news> news_;
  paho_session::plan plan_;
  negotiation negotiation_;
  tls_context tls_;
  std::deque<boost::asio::ip::tcp::endpoint> addresses_;
  std::shared_ptr<tunnel> tunnel_;
  std::uint64_t attempt_ = 0;
  std::optional<connection_watch> watch_;  // From the broker's acceptance on.
  bool was_overdue_ = false;
  bool is_closed_ = false;
  boost::asio::ip::tcp::resolver resolver_;
  timer timer_;

  std::mutex mutex_;
  std::vector<report> reports_;
  bool is_delivery_posted_ = false;

  std::unique_ptr<paho_session> session_;  // The worker's alone.
  worker_thread worker_;
};

}  // namespace hambridge::mqtt_bridge
