#pragma once

#include <boost/asio/ip/tcp.hpp>

#include "hambridge/context.hpp"
#include "hambridge/endpoint.hpp"

namespace hambridge {

/// Sends small writes at once, and makes a peer that has vanished an error within about
/// `keep_alive` plus half of it, whether or not anything is being written.
void tune_socket(boost::asio::ip::tcp::socket& socket, duration keep_alive);

/// Opens `acceptor` on an address from `parse_listen_address`.
std::optional<failure> start_listening(boost::asio::ip::tcp::acceptor& acceptor,
                                       const endpoint& address, int backlog);

/// Looks a name up and connects, off the loop and within a time limit.
class tcp_connector {
 public:
  static constexpr duration time_limit{10'000};

  tcp_connector(context& host, boost::asio::ip::tcp::socket& socket);

  /// A failure names the peer and the cause. An attempt still under way is abandoned.
  void connect(const endpoint& peer, completion done);
  void cancel();

 private:
  void end(const std::string& problem);

  boost::asio::ip::tcp::socket& socket_;
  boost::asio::ip::tcp::resolver resolver_;
  timer deadline_;
  endpoint peer_;
  completion done_;
  std::uint64_t attempt_ = 0;
};

}  // namespace hambridge
