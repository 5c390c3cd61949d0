#include "broker_stream.hpp"

#include <boost/asio/write.hpp>

namespace hambridge::mqtt_bridge {

namespace asio = boost::asio;
using asio::ip::tcp;

broker_stream::broker_stream(const asio::any_io_executor& executor, broker_url url, tls_context tls)
    : url_(std::move(url)), tls_(std::move(tls)), socket_(executor) {
  if (tls_) {
    expect_host(secured_.emplace(socket_, *tls_).native_handle(), url_.address.host);
  }
}

void broker_stream::open(const tcp::endpoint& address, open_handler opened) {
  socket_.async_connect(address, [this, opened = std::move(opened)](error_code error) {
    if (!error) {
      socket_.set_option(tcp::no_delay(true), error);
    }
    if (!error && secured_) {
      secured_->async_handshake(asio::ssl::stream_base::client, opened);
    } else {
      opened(error);
    }
  });
}

void broker_stream::read(asio::mutable_buffer into, io_handler done) {
  secured_ ? secured_->async_read_some(into, std::move(done))
           : socket_.async_read_some(into, std::move(done));
}

void broker_stream::write(asio::const_buffer all, io_handler done) {
  secured_ ? asio::async_write(*secured_, all, std::move(done))
           : asio::async_write(socket_, all, std::move(done));
}

void broker_stream::close() {
  error_code ignored;
  socket_.close(ignored);
}

std::string broker_stream::explain(error_code error) {
  return secured_ ? explain_tls_failure(secured_->native_handle(), error, url_.address.host) : "";
}

}  // namespace hambridge::mqtt_bridge
