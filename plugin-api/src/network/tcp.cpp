#include "hambridge/tcp.hpp"

#include <netinet/tcp.h>

#include <boost/asio/connect.hpp>

#include "hambridge/asio.hpp"

namespace hambridge {

using boost::asio::ip::tcp;
using boost::system::error_code;

void tune_socket(tcp::socket& socket, duration keep_alive) {
  constexpr int probes = 3;
  const int idle_s = std::max(1, static_cast<int>(keep_alive.count() / 1000));
  const int interval_s = std::max(1, idle_s / (2 * probes));
  const auto set = [&socket](int level, int name, int value) {
    ::setsockopt(socket.native_handle(), level, name, &value, sizeof value);
  };
  set(IPPROTO_TCP, TCP_NODELAY, 1);
  set(SOL_SOCKET, SO_KEEPALIVE, 1);
  set(IPPROTO_TCP, TCP_KEEPIDLE, idle_s);
  set(IPPROTO_TCP, TCP_KEEPINTVL, interval_s);
  set(IPPROTO_TCP, TCP_KEEPCNT, probes);
  // Without this the kernel would still deliver a write, and key a radio, a quarter of an hour
  // late.
  set(IPPROTO_TCP, TCP_USER_TIMEOUT, (idle_s + probes * interval_s) * 1000);
}

std::optional<failure> start_listening(tcp::acceptor& acceptor, const endpoint& address,
                                       int backlog) {
  try {
    const tcp::endpoint local(boost::asio::ip::make_address(address.host), address.port);
    tcp::acceptor fresh(acceptor.get_executor(), local.protocol());
    fresh.set_option(tcp::acceptor::reuse_address(true));
    fresh.bind(local);
    fresh.listen(backlog);
    acceptor = std::move(fresh);
  } catch (const boost::system::system_error& error) {
    return failure{"unavailable", fmt::format("cannot listen on {}: {}", to_string(address),
                                              error.code().message())};
  }
  return std::nullopt;
}

tcp_connector::tcp_connector(context& host, tcp::socket& socket)
    : socket_(socket), resolver_(executor_of(host)), deadline_(host) {}

void tcp_connector::connect(const endpoint& peer, completion done) {
  cancel();
  peer_ = peer;
  done_ = std::move(done);
  deadline_.after(time_limit, [this] { end("no answer within " + format_duration(time_limit)); });
  const auto connected = [this, attempt = attempt_](error_code error,
                                                    const tcp::endpoint& reached) {
    if (attempt != attempt_) {
      return;
    }
    // With nobody listening on a local port, the kernel now and then connects a socket to itself.
    if (!error && socket_.local_endpoint(error) == reached) {
      error = boost::asio::error::connection_refused;
    }
    end(error ? error.message() : "");
  };
  resolver_.async_resolve(peer.host, std::to_string(peer.port), tcp::resolver::numeric_service,
                          [this, connected, attempt = attempt_](
                              error_code error, const tcp::resolver::results_type& found) {
                            if (attempt == attempt_ && error) {
                              end(error.message());
                            } else if (attempt == attempt_) {
                              boost::asio::async_connect(socket_, found, connected);
                            }
                          });
}

void tcp_connector::cancel() {
  ++attempt_;
  deadline_.cancel();
  resolver_.cancel();
  error_code ignored;
  socket_.close(ignored);
}

void tcp_connector::end(const std::string& problem) {
  const auto done = std::exchange(done_, nullptr);
  if (problem.empty()) {
    deadline_.cancel();
    done(std::nullopt);
    return;
  }
  cancel();
  done(failure{"unavailable", fmt::format("cannot connect to {}: {}", to_string(peer_), problem)});
}

}  // namespace hambridge
