#include "tunnel.hpp"

#include <netinet/tcp.h>

#include <boost/asio/read_until.hpp>
#include <boost/asio/write.hpp>
#include <random>

#include "hambridge/tcp.hpp"

namespace hambridge::mqtt_bridge {

namespace asio = boost::asio;
using asio::ip::tcp;

namespace {

constexpr std::size_t longest_greeting = 1024;

// Paho leaves Nagle's algorithm on, so it holds packets back until the one before is acknowledged.
// Acknowledging as we read, and no sooner, delays none and lets those of a burst gather.
void acknowledge_now(tcp::socket& socket) {
  for (const int is_quick : {1, 0}) {
    ::setsockopt(socket.native_handle(), IPPROTO_TCP, TCP_QUICKACK, &is_quick, sizeof is_quick);
  }
}

// Before Paho has asked: if it finds no answer, it sleeps with its lock held.
void welcome(tcp::socket& socket) {
  boost::system::error_code ignored;
  socket.set_option(tcp::no_delay(true), ignored);
  socket.send(asio::buffer(std::string_view("HTTP/1.1 200 OK\r\n\r\n")), 0, ignored);
}

}  // namespace

tunnel::tunnel(scheduler& clock, const asio::any_io_executor& executor, const broker_url& url,
               tls_context tls)
    : clock_(clock), broker_(executor, url, std::move(tls)), acceptor_(executor), paho_(executor) {}

template <class Handler>
auto tunnel::while_open(Handler handler) {
  return [self = shared_from_this(), handler = std::move(handler)](auto&&... outcome) {
    if (!self->is_closed_) {
      handler(std::forward<decltype(outcome)>(outcome)...);
    }
  };
}

void tunnel::open(const tcp::endpoint& address, open_handler opened) {
  broker_.open(address,
               while_open([this, opened = std::move(opened)](const std::optional<failure>& why) {
                 opened(why ? *why : listen());
               }));
}

result<tunnel_entrance> tunnel::listen() {
  if (auto problem = start_listening(acceptor_, {.host = "127.0.0.1"}, 4)) {
    return *problem;
  }
  acceptor_.non_blocking(true);
  std::random_device random;
  secret_ = fmt::format("{:08x}{:08x}{:08x}{:08x}.invalid", random(), random(), random(), random());
  accept();
  return tunnel_entrance{
      .proxy = fmt::format("http://127.0.0.1:{}", acceptor_.local_endpoint().port()),
      .host = secret_};
}

// Until one has shown the secret, each caller takes the place of the one before.
void tunnel::accept() {
  acceptor_.async_accept(while_open([this](error_code error, tcp::socket caller) {
    if (!error && acceptor_.is_open()) {
      paho_ = std::move(caller);
      welcome(paho_);
      read_greeting();
      accept();
    }
  }));
}

void tunnel::read_greeting() {
  auto text = std::make_shared<std::string>();
  asio::async_read_until(
      paho_, asio::dynamic_buffer(*text, longest_greeting), "\r\n\r\n",
      while_open([this, text, caller = ++callers_](error_code error, std::size_t size) {
        if (error || caller != callers_ || !text->starts_with("CONNECT " + secret_ + ":")) {
          return;
        }
        acceptor_.close(error);
        is_carrying_ = true;
        acknowledge_now(paho_);
        const auto more = text->copy(outward_.data(), outward_.size(), size);
        more == 0 ? read_from_paho() : write_to_broker(more);
      }));
}

void tunnel::read_from_paho() {
  paho_.async_read_some(asio::buffer(outward_),
                        while_open([this](error_code error, std::size_t size) {
                          if (!error) {
                            write_to_broker(size);
                            acknowledge_now(paho_);
                            return;
                          }
                          is_carrying_ = false;
                          if (drained_) {
                            std::exchange(drained_, {})();
                          }
                        }));
}

// A failure is left for the reading side to find, after what the broker has still to say.
void tunnel::write_to_broker(std::size_t size) {
  times_.last_sent = clock_.now();
  broker_.write(asio::buffer(outward_, size),
                while_open([this](error_code, std::size_t) { read_from_paho(); }));
  if (!first_sent_) {
    first_sent_ = times_.last_sent;
    read_from_broker();
  }
}

void tunnel::read_from_broker() {
  broker_.read(asio::buffer(inward_), while_open([this](error_code error, std::size_t size) {
                 if (!error) {
                   const auto bytes = limit_.pass({inward_.data(), size});
                   bytes.empty() ? read_from_broker() : write_to_paho(bytes);
                   return;
                 }
                 closing_ = broker_.explain(error);
                 paho_.shutdown(tcp::socket::shutdown_send, error);
               }));
}

void tunnel::write_to_paho(std::string_view bytes) {
  times_.last_heard = clock_.now();
  if (!times_.round_trip && first_sent_) {
    times_.round_trip = elapsed(*first_sent_, times_.last_heard);
  }
  asio::async_write(paho_, asio::buffer(bytes), while_open([this](error_code error, std::size_t) {
                      if (!error) {
                        read_from_broker();
                      }
                    }));
}

void tunnel::when_drained(task drained) {
  if (is_carrying_) {
    drained_ = std::move(drained);
  } else {
    drained();
  }
}

void tunnel::close() {
  is_closed_ = true;
  drained_ = {};
  error_code ignored;
  // Paho may have called just now, and would wait ten seconds for an answer.
  auto late = acceptor_.accept(ignored);
  welcome(late);
  acceptor_.close(ignored);
  paho_.close(ignored);
  broker_.close();
}

}  // namespace hambridge::mqtt_bridge
