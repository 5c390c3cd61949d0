#include "broker_stream.hpp"

#include <fmt/format.h>

#include <boost/asio/ssl/stream.hpp>
#include <boost/asio/write.hpp>
#include <boost/beast/websocket/stream.hpp>

namespace hambridge::mqtt_bridge {

namespace asio = boost::asio;
namespace beast = boost::beast;
using asio::ip::tcp;

namespace {

/// One type with TLS or without, so that the WebSocket is compiled once.
struct optional_tls {
  using executor_type = tcp::socket::executor_type;

  executor_type get_executor() { return socket.get_executor(); }
  tcp::socket& next_layer() { return socket; }

  template <class Buffers, class Handler>
  void async_read_some(const Buffers& into, Handler done) {
    secured ? secured->async_read_some(into, std::move(done))
            : socket.async_read_some(into, std::move(done));
  }
  template <class Buffers, class Handler>
  void async_write_some(const Buffers& some, Handler done) {
    secured ? secured->async_write_some(some, std::move(done))
            : socket.async_write_some(some, std::move(done));
  }
  template <class Handler>
  friend void async_teardown(beast::role_type role, optional_tls& stream, Handler done) {
    beast::websocket::async_teardown(role, stream.socket, std::move(done));
  }

  tcp::socket socket;
  std::optional<asio::ssl::stream<tcp::socket&>> secured{};
};

}  // namespace

struct broker_stream::layers {
  optional_tls bare;
  std::optional<beast::websocket::stream<optional_tls&, false>> framed{};
  beast::websocket::response_type answer{};
};

broker_stream::broker_stream(const asio::any_io_executor& executor, broker_url url, tls_context tls)
    : url_(std::move(url)),
      tls_(std::move(tls)),
      layers_(new layers{.bare = {.socket = tcp::socket(executor)}}) {
  auto& [socket, secured] = layers_->bare;
  if (tls_) {
    expect_host(secured.emplace(socket, *tls_).native_handle(), url_.address.host);
  }
}

broker_stream::~broker_stream() = default;

void broker_stream::open(const tcp::endpoint& address, open_handler opened) {
  const auto secured = [this, opened = std::move(opened)](error_code error) {
    if (error) {
      opened(invalid(explain(error)));
    } else if (url_.websocket_path) {
      upgrade(opened);
    } else {
      opened(std::nullopt);
    }
  };
  layers_->bare.socket.async_connect(address, [&bare = layers_->bare, secured](error_code error) {
    if (!error) {
      bare.socket.set_option(tcp::no_delay(true), error);
    }
    if (!error && bare.secured) {
      bare.secured->async_handshake(asio::ssl::stream_base::client, secured);
    } else {
      secured(error);
    }
  });
}

void broker_stream::upgrade(open_handler opened) {
  auto& framed = layers_->framed.emplace(layers_->bare);
  framed.binary(true);
  framed.auto_fragment(false);
  framed.read_message_max(0);  // It is read in pieces, so no message is held whole.
  framed.set_option(
      beast::websocket::stream_base::decorator([](beast::websocket::request_type& request) {
        request.set(beast::http::field::sec_websocket_protocol, "mqtt");
        request.set(beast::http::field::user_agent, "hambridge");
      }));
  framed.async_handshake(
      layers_->answer, to_string(url_.address), url_.websocket_path.value_or(""),
      [this, opened = std::move(opened)](error_code error) {
        if (!error) {
          opened(std::nullopt);
        } else if (auto reason = explain(error); !reason.empty()) {
          opened(invalid(std::move(reason)));
        } else if (error == beast::websocket::error::upgrade_declined) {
          opened(invalid(fmt::format("it refused the WebSocket with HTTP status {}; check the path",
                                     layers_->answer.result_int())));
        } else {
          opened(invalid(fmt::format(
              "it does not answer as a WebSocket; check the port, the path, and whether it {}",
              url_.tls ? "wants a certificate from us (cert_file)" : "needs wss://")));
        }
      });
}

void broker_stream::read(asio::mutable_buffer into, io_handler done) {
  auto& framed = layers_->framed;
  framed ? framed->async_read_some(into, std::move(done))
         : layers_->bare.async_read_some(into, std::move(done));
}

void broker_stream::write(asio::const_buffer all, io_handler done) {
  auto& framed = layers_->framed;
  framed ? framed->async_write(all, std::move(done))
         : asio::async_write(layers_->bare, all, std::move(done));
}

void broker_stream::wake_at(int bytes) {
  if (std::exchange(wake_bytes_, bytes) != bytes) {
    error_code ignored;
    layers_->bare.socket.set_option(tcp::socket::receive_low_watermark(bytes), ignored);
  }
}

void broker_stream::close() {
  error_code ignored;
  layers_->bare.socket.close(ignored);
}

std::string broker_stream::explain(error_code error) {
  auto& secured = layers_->bare.secured;
  return secured ? explain_tls_failure(secured->native_handle(), error, url_.address.host) : "";
}

}  // namespace hambridge::mqtt_bridge
