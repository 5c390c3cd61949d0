#pragma once

#include <boost/asio/ip/tcp.hpp>
#include <boost/asio/ssl/stream.hpp>
#include <functional>
#include <optional>

#include "tls_context.hpp"

namespace hambridge::mqtt_bridge {

/// The bytes to and from a broker, over TCP or TLS. A handler must keep the stream alive.
class broker_stream {
 public:
  using error_code = boost::system::error_code;
  using io_handler = std::function<void(error_code, std::size_t)>;
  using open_handler = std::function<void(error_code)>;

  /// `tls` is null for a plain connection.
  broker_stream(const boost::asio::any_io_executor& executor, broker_url url, tls_context tls);

  void open(const boost::asio::ip::tcp::endpoint& address, open_handler opened);
  void read(boost::asio::mutable_buffer into, io_handler done);
  void write(boost::asio::const_buffer all, io_handler done);
  void close();

  /// What a user can do about an error, or "" if it is only the network's.
  [[nodiscard]] std::string explain(error_code error);

 private:
  broker_url url_;
  tls_context tls_;
  boost::asio::ip::tcp::socket socket_;
  std::optional<boost::asio::ssl::stream<boost::asio::ip::tcp::socket&>> secured_;
};

}  // namespace hambridge::mqtt_bridge
