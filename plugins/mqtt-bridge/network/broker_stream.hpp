#pragma once

#include <boost/asio/ip/tcp.hpp>
#include <functional>

#include "tls_context.hpp"

namespace hambridge::mqtt_bridge {

/// The bytes to and from a broker: over TCP or TLS, bare or in a WebSocket. A handler must keep the
/// stream alive.
class broker_stream {
 public:
  using error_code = boost::system::error_code;
  using io_handler = std::function<void(error_code, std::size_t)>;
  /// A failure's message is empty if the broker was merely out of reach.
  using open_handler = completion;

  /// `tls` is null for a plain connection.
  broker_stream(const boost::asio::any_io_executor& executor, broker_url url, tls_context tls);
  ~broker_stream();
  broker_stream(const broker_stream&) = delete;
  broker_stream& operator=(const broker_stream&) = delete;

  void open(const boost::asio::ip::tcp::endpoint& address, open_handler opened);
  void read(boost::asio::mutable_buffer into, io_handler done);
  void write(boost::asio::const_buffer all, io_handler done);
  /// A read that has to wait goes on until this many bytes have come.
  void wake_at(int bytes);
  void close();

  /// What TLS has to say about an error, or "".
  [[nodiscard]] std::string explain(error_code error);

 private:
  struct layers;

  void upgrade(open_handler opened);

  broker_url url_;
  tls_context tls_;
  int wake_bytes_ = 1;
  std::unique_ptr<layers> layers_;
};

}  // namespace hambridge::mqtt_bridge
