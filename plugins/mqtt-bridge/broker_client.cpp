#include "broker_client.hpp"

#include <fmt/format.h>

#include "hambridge/asio.hpp"
#include "hambridge/tcp.hpp"
#include "reason_codes.hpp"

namespace hambridge::mqtt_bridge {

using namespace std::chrono_literals;
using boost::asio::ip::tcp;
using boost::system::error_code;

namespace {

std::string advice_on_tls(const broker_url& url) {
  return url.tls ? "wants a certificate from us (cert_file)"
                 : fmt::format("needs {}://", url.websocket_path ? "wss" : "mqtts");
}

// The same words for every cause: ones that varied would be logged at every attempt.
std::string explain_unreachable(const broker_url& url) {
  return fmt::format("it cannot be reached{}; check the host and port, and whether it {}",
                     url.tls ? ", or TLS failed" : "", advice_on_tls(url));
}

std::string explain_hang_up(const settings& given) {
  const bool has_tried_3_1_1 = given.may_fall_back || !given.wanted.version5;
  return fmt::format(
      "it hung up without an answer; {}check whether it is running, and whether it {}{}",
      has_tried_3_1_1 ? "" : "try version: 3.1.1, and ", advice_on_tls(given.broker),
      has_tried_3_1_1 ? ". An MQTT 3.1.1 broker may need retain: false or qos: 0" : "");
}

}  // namespace

broker_client::broker_client(context& host, const settings& configured, std::string will_topic,
                             news_handler on_news)
    : host_(host),
      settings_(configured),
      on_news_(std::move(on_news)),
      plan_{.will_topic = std::move(will_topic)},
      negotiation_(configured.wanted, configured.may_fall_back),
      resolver_(executor_of(host)),
      timer_(host) {}

broker_client::~broker_client() {
  drop_connection();
  worker_.run([this] { session_.reset(); });
}

// Connecting

// The files are read at every attempt, so that a renewed certificate needs no restart.
void broker_client::connect() {
  if (!settings_.broker.tls) {
    look_up();
    return;
  }
  worker_.run([this] {
    host_.post([this, loaded = load_tls_files(settings_)] {
      if (!is_closed_) {
        tls_ = loaded ? *loaded : nullptr;
        loaded ? look_up() : give_up(loaded.error().message);
      }
    });
  });
}

void broker_client::look_up() {
  const auto& [name, port] = settings_.broker.address;
  resolver_.async_resolve(name, std::to_string(port), tcp::resolver::numeric_service,
                          [this](error_code error, const tcp::resolver::results_type& found) {
                            if (is_closed_) {
                              return;
                            }
                            if (error || found.empty()) {
                              give_up("it cannot be reached, as its name cannot be looked up");
                              return;
                            }
                            addresses_.assign(found.begin(), found.end());
                            try_address();
                          });
}

void broker_client::try_address() {
  negotiation_ = {settings_.wanted, settings_.may_fall_back};
  make_offer();
}

void broker_client::make_offer() {
  drop_connection();
  timer_.after(tcp_connector::time_limit,
               [this] { try_next_address(explain_unreachable(settings_.broker)); });
  tunnel_ = std::make_shared<tunnel>(host_, executor_of(host_), settings_.broker, tls_);
  tunnel_->open(addresses_.front(), [this](const result<tunnel_entrance>& entrance) {
    if (entrance) {
      start_session(*entrance);
    } else if (entrance.error().message.empty()) {
      try_next_address(explain_unreachable(settings_.broker));
    } else {
      give_up(entrance.error().message);
    }
  });
}

void broker_client::try_next_address(std::string reason) {
  addresses_.pop_front();
  addresses_.empty() ? give_up(std::move(reason)) : try_address();
}

void broker_client::start_session(const tunnel_entrance& entrance) {
  plan_.proxy = entrance.proxy;
  plan_.host = entrance.host;
  plan_.offer = negotiation_.offer();
  const paho_session::listener told{
      .on_news = [this, attempt = attempt_](
                     broker_news&& item,
                     bool may_wait) { hand_to_loop({attempt, std::move(item)}, may_wait); },
      .on_end = [this, attempt = attempt_](
                    session_end end) { hand_to_loop({attempt, std::move(end)}, false); }};
  worker_.run([this, told, plan = plan_] {
    // The new one first: Paho stops its threads with the last client, which takes a while.
    session_ = std::make_unique<paho_session>(settings_, plan, told);
    session_->connect();
  });
}

void broker_client::drop_connection() {
  ++attempt_;
  if (tunnel_) {
    std::exchange(tunnel_, nullptr)->close();
  }
  watch_.reset();
  timer_.cancel();
}

void broker_client::give_up(std::string reason, cause why) {
  drop_connection();
  news_.emplace_back(news::disconnected{.reason = std::move(reason), .why = why});
  host_.post([this] { deliver(); });
}

void broker_client::handle(const session_end& end) {
  const auto closing = tunnel_->closing();
  if (!end.problem.empty()) {
    give_up(end.problem);
  } else if (!end.code && closing && !closing->empty()) {
    give_up(*closing);
  } else if (!watch_) {
    handle_refusal(end.code);
  } else if (end.code) {
    give_up("the broker hung up: " + words_of(*end.code),
            end.code == MQTTREASONCODE_SESSION_TAKEN_OVER ? cause::taken_over : cause::hung_up);
  } else if (closing) {
    give_up("the connection was lost", cause::hung_up);
  } else if (watch_->is_silent(tunnel_->times(), host_.now())) {
    give_up("it has stopped answering");
  } else {
    // Paho has hung up, and the broker would send the same again at every connect.
    plan_.forget_session = true;
    give_up("it sent a packet that cannot be read; requests that it holds are given up");
  }
}

void broker_client::handle_refusal(std::optional<int> code) {
  if (code ? negotiation_.refused(*code) : negotiation_.hung_up()) {
    make_offer();
  } else if (code) {
    give_up(explain_refusal(*code, plan_.offer.version5));
  } else {
    try_next_address(explain_hang_up(settings_));
  }
}

void broker_client::handle(broker_news&& item) {
  if (const auto* granted = std::get_if<news::connected>(&item)) {
    if (negotiation_.accepted()) {
      disconnect([this] { make_offer(); });
      return;
    }
    watch_.emplace(granted->keep_alive, granted->agreed.qos == 0 ? 0 : granted->most_under_way / 2);
    plan_.forget_session = false;
    check_traffic();
  } else if (watch_ && !std::holds_alternative<news::message>(item)) {
    watch_->answered();
  }
  news_.push_back(std::move(item));
}

void broker_client::close(task closed) {
  is_closed_ = true;
  if (!watch_) {
    drop_connection();
  }
  disconnect([this, closed = std::move(closed)] {
    deliver();
    closed();
  });
}

// The tunnel stays until Paho's farewell has passed it, or the broker would publish the will.
void broker_client::disconnect(task then) {
  watch_.reset();
  timer_.cancel();
  const task finish = [this, then = std::move(then)] {
    drop_connection();
    timer_.after({}, then);
  };
  worker_.run([this, finish, attempt = ++attempt_] {
    session_.reset();
    host_.post([this, finish, attempt] {
      if (attempt == attempt_) {
        timer_.after(500ms, finish);
        tunnel_ ? tunnel_->when_drained(finish) : finish();
      }
    });
  });
}

// Connected

void broker_client::ask(std::size_t answers, std::function<void(paho_session&)> work) {
  if (watch_) {
    worker_.run([this, work = std::move(work)] { work(*session_); });
    watch_->asked(answers, host_.now());
    timer_.no_later_than(watch_->nudge_due(tunnel_->times()), [this] { check_traffic(); });
  }
}

void broker_client::subscribe(std::string filter) {
  ask(1, [filter = std::move(filter)](paho_session& session) { session.subscribe(filter); });
}

void broker_client::publish(std::vector<outgoing> batch) {
  const auto count = batch.size();
  ask(count, [batch = std::move(batch)](paho_session& session) mutable {
    session.publish(std::move(batch));
  });
}

void broker_client::drop_unsent() {
  ask(0, [](paho_session& session) { session.drop_unsent(); });
}

void broker_client::check_traffic() {
  if (!watch_) {
    return;
  }
  const auto now = host_.now();
  const auto& times = tunnel_->times();
  if (now >= watch_->nudge_due(times)) {
    watch_->nudged(now);
    tunnel_->wake_at(watch_->bytes_worth_waking_for());
    worker_.run([this] { session_->nudge(); });
  }
  // The silence may be ours: the loop can have been held up.
  if (now >= watch_->dead_at(times) && !std::exchange(was_overdue_, true)) {
    timer_.after(1s, [this] { check_traffic(); });
  } else if (now >= watch_->dead_at(times)) {
    give_up("it has stopped answering");
  } else {
    was_overdue_ = false;
    timer_.at(std::min(watch_->nudge_due(times), watch_->dead_at(times)),
              [this] { check_traffic(); });
  }
}

void broker_client::hand_to_loop(report&& item, bool may_wait) {
  const std::scoped_lock lock(mutex_);
  reports_.push_back(std::move(item));
  if (!may_wait && !std::exchange(is_delivery_posted_, true)) {
    host_.post([this] { deliver(); });
  }
}

void broker_client::deliver() {
  std::vector<report> reports;
  {
    const std::scoped_lock lock(mutex_);
    reports.swap(reports_);
    is_delivery_posted_ = false;
  }
  for (auto& [attempt, what] : reports) {
    auto* item = std::get_if<broker_news>(&what);
    if (attempt == attempt_) {
      item != nullptr ? handle(std::move(*item)) : handle(std::get<session_end>(what));
    } else if (item != nullptr && std::holds_alternative<news::message>(*item)) {
      // Even from a connection that has ended: Paho may have acknowledged it.
      news_.push_back(std::move(*item));
    }
  }
  if (!news_.empty()) {
    on_news_(std::exchange(news_, {}));
  }
  if (watch_) {
    tunnel_->wake_at(watch_->bytes_worth_waking_for());
  }
}

}  // namespace hambridge::mqtt_bridge
