#include "broker_client.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include "hambridge/asio.hpp"
#include "hambridge/file_descriptor.hpp"
#include "hambridge/tcp.hpp"

namespace hambridge::mqtt_bridge {

using boost::asio::ip::tcp;
using boost::asio::posix::descriptor_base;
using boost::system::error_code;

broker_client::broker_client(context& host, const settings& configured, std::string will_topic,
                             news_handler on_news)
    : host_(host),
      settings_(configured),
      on_news_(std::move(on_news)),
      plan_{.will_topic = std::move(will_topic)},
      resolver_(executor_of(host)),
      socket_(executor_of(host)),
      tick_timer_(host) {
  if (settings_.broker.tls) {
    tls_loader_.emplace();
  }
}

// Connecting

// The files are read at every attempt, so that a renewed certificate needs no restart.
void broker_client::connect() {
  if (!tls_loader_) {
    look_up();
    return;
  }
  tls_loader_->run([this] {
    host_.post([this, loaded = std::make_shared<tls_context>(settings_)] {
      plan_.tls = loaded;
      auto problem = loaded->take_problem();
      problem.empty() ? look_up() : give_up(std::move(problem));
    });
  });
}

void broker_client::look_up() {
  resolver_.async_resolve(settings_.broker.address.host, "0", tcp::resolver::numeric_service,
                          [this](error_code error, const tcp::resolver::results_type& found) {
                            if (is_closed_) {
                              return;
                            }
                            if (error) {
                              give_up("it cannot be reached, as its name cannot be looked up");
                              return;
                            }
                            addresses_.clear();
                            for (const auto& each : found) {
                              addresses_.push_back(each.endpoint().address().to_string());
                            }
                            try_next_address();
                          });
}

void broker_client::try_next_address() {
  drop_connection();
  // The same words for every cause: ones that varied would be logged at every attempt.
  if (addresses_.empty()) {
    give_up(settings_.broker.tls
                ? "it cannot be reached, or TLS failed; check the host and port, and whether it "
                  "wants a certificate from us (cert_file)"
                : "it cannot be reached; check the host and port, and whether it needs mqtts://");
    return;
  }
  plan_.address = addresses_.front();
  addresses_.pop_front();
  attempted_at_ = host_.now();
  connection_ = std::make_unique<mqtt_connection>(settings_, plan_, news_);
  if (!connection_->ending()) {
    const int duplicate = ::fcntl(connection_->socket(), F_DUPFD_CLOEXEC, 0);
    if (duplicate < 0) {
      give_up(last_system_error());
      return;
    }
    socket_.assign(duplicate);
  }
  tick_timer_.after({}, [this] { tick(); });
}

void broker_client::drop_connection() {
  ++attempt_;
  connection_.reset();
  error_code ignored;
  socket_.close(ignored);
  is_watching_input_ = is_watching_output_ = false;
  wake_bytes_ = 1;
  tick_timer_.cancel();
}

void broker_client::give_up(std::string reason) {
  drop_connection();
  news_.emplace_back(news::disconnected{std::move(reason)});
  deliver_soon();
}

void broker_client::handle_ending() {
  if (connection_->was_accepted()) {
    plan_.forget_session = connection_->is_session_spoilt();
  }
  auto reason = connection_->ending().value_or("");
  reason.empty() ? try_next_address() : give_up(std::move(reason));
}

void broker_client::close(task closed) {
  is_closed_ = true;
  drop_connection();
  host_.post([this, closed = std::move(closed)] {
    deliver();
    closed();
  });
}

// Connected

void broker_client::subscribe(const std::string& filter) {
  if (connection_) {
    connection_->subscribe(filter);
    flush();
    deliver_soon();
  }
}

void broker_client::publish(std::vector<outgoing> batch) {
  if (connection_) {
    connection_->queue().add(std::move(batch));
    flush();
    deliver_soon();
  }
}

void broker_client::drop_unsent() {
  if (connection_) {
    connection_->queue().drop_unsent();
  }
}

// The broker gets more work before its answers are looked at.
void broker_client::serve() {
  connection_->read();
  flush();
  deliver();
}

void broker_client::flush() {
  connection_->write();
  if (connection_->ending()) {
    handle_ending();
    return;
  }
  let_answers_gather();
  watch(descriptor_base::wait_read, is_watching_input_);
  if (connection_->wants_to_write()) {
    watch(descriptor_base::wait_write, is_watching_output_);
  }
}

void broker_client::watch(descriptor_base::wait_type what, bool& is_watching) {
  if (std::exchange(is_watching, true)) {
    return;
  }
  socket_.async_wait(what, [this, &is_watching, attempt = attempt_](error_code /*error*/) {
    if (attempt == attempt_) {
      is_watching = false;
      serve();
    }
  });
}

// In a backlog, to be woken for each answer costs the broker more than it costs us. If they
// stop short, the next tick reads what has come.
void broker_client::let_answers_gather() {
  constexpr int answer_bytes = 4;
  const auto answers = static_cast<int>(connection_->queue().answers_worth_waiting_for());
  const int bytes = std::max(1, answers * answer_bytes);
  if (std::exchange(wake_bytes_, bytes) != bytes) {
    ::setsockopt(socket_.native_handle(), SOL_SOCKET, SO_RCVLOWAT, &bytes, sizeof bytes);
  }
}

void broker_client::tick() {
  tick_timer_.after(std::chrono::seconds(1), [this] { tick(); });
  // First, as silence may be ours: the loop can have been held up.
  connection_->read();
  if (!connection_->was_accepted() && host_.now() - attempted_at_ >= tcp_connector::time_limit) {
    try_next_address();
    return;
  }
  connection_->keep_alive();
  serve();
}

void broker_client::deliver_soon() {
  if (!news_.empty()) {
    host_.post([this] { deliver(); });
  }
}

void broker_client::deliver() {
  if (!news_.empty()) {
    on_news_(std::exchange(news_, {}));
  }
}

}  // namespace hambridge::mqtt_bridge
