#pragma once

#include <atomic>
#include <mutex>
#include <variant>

#include "hambridge/worker_thread.hpp"
#include "publish_window.hpp"
#include "settings.hpp"

namespace hambridge::mqtt_bridge {

/// What Paho reports.
namespace news {
struct connected {
  bool session_present = false;
  std::size_t maximum_packet = std::numeric_limits<std::uint32_t>::max();
};
struct disconnected {
  std::string reason;
};
struct subscribed {
  std::optional<std::string> refusal;
};
struct published {
  std::uint64_t token = 0;
  std::optional<std::string> refusal;
};
struct message {
  std::string topic{};
  std::string payload{};  ///< Cut off just past the limit.
  bool retained = false;
  bool redelivered = false;
  std::string response_topic{};
  std::string correlation{};
  std::optional<duration> expires_in{};
};
struct overflow {
  std::int64_t dropped;
};
}  // namespace news

using broker_news = std::variant<news::connected, news::disconnected, news::subscribed,
                                 news::published, news::message, news::overflow>;

/// Paho, kept off the event loop. Any Paho call can wait for a lock that another of its threads
/// holds through a name look-up, so all are made from a worker thread. News comes back in order,
/// in batches.
class broker_client {
 public:
  /// The most that may wait for the loop; more requests than this are dropped.
  static constexpr std::size_t max_waiting_bytes = std::size_t{8} << 20;

  broker_client(scheduler& loop, settings configured, std::string will_topic,
                std::function<void(std::vector<broker_news>&)> on_news);
  ~broker_client();

  void connect();
  void subscribe(std::string filter);
  void publish(std::vector<outgoing> batch);
  void drop_unsent();
  /// Wakes Paho's sending thread, which can miss a wake-up and then sleeps for a second.
  void nudge();
  /// Acknowledgements seldom wake the loop by themselves, unless it is eager for them.
  void set_eager() { is_eager_ = true; }
  /// Hands over the news that is waiting.
  void deliver();
  /// Disconnects without the will. `closed` is posted after the last news.
  void close(task closed);

 private:
  class session;

  /// Unless `urgent`, the item waits for a later one to take it along.
  void report(broker_news&& item, bool urgent = true);

  scheduler& loop_;
  settings settings_;
  std::string will_topic_;
  std::function<void(std::vector<broker_news>&)> on_news_;
  std::mutex mutex_;
  std::vector<broker_news> waiting_;
  std::size_t waiting_bytes_ = 0;
  std::int64_t dropped_ = 0;
  bool delivery_posted_ = false;
  std::atomic<bool> is_eager_ = false;
  std::unique_ptr<session> session_;  // The worker's alone.
  worker_thread worker_;
};

}  // namespace hambridge::mqtt_bridge
