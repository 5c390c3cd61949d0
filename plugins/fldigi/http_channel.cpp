#include "http_channel.hpp"

#include <boost/beast/http/read.hpp>
#include <boost/beast/http/write.hpp>

#include "hambridge/asio.hpp"

namespace hambridge::fldigi {
namespace {

namespace http = boost::beast::http;

constexpr std::size_t largest_reply = std::size_t{256} << 10;

}  // namespace

http_channel::http_channel(context& host, endpoint server, duration timeout)
    : server_(std::move(server)),
      timeout_(timeout),
      socket_(executor_of(host)),
      connector_(host, socket_),
      request_(http::verb::post, "/RPC2", 11),
      deadline_(host) {
  request_.set(http::field::host, to_string(server_));
  request_.set(http::field::content_type, "text/xml");
}

void http_channel::exchange(const std::vector<rpc_call>& calls, reply_handler on_reply) {
  calls_ = calls.size();
  on_reply_ = std::move(on_reply);
  request_.body() = encode_calls(calls);
  request_.prepare_payload();
  if (socket_.is_open()) {
    send();
    return;
  }
  connector_.connect(server_, [this](const std::optional<failure>& problem) {
    if (problem) {
      end(*problem);
      return;
    }
    tune_socket(socket_, std::chrono::seconds(20));
    send();
  });
}

void http_channel::send() {
  timed_out_ = false;
  // Closing the socket ends whichever operation is pending, with an error.
  deadline_.after(timeout_, [this] {
    timed_out_ = true;
    connector_.cancel();
  });
  parser_ = std::make_unique<http::response_parser<http::string_body>>();
  parser_->body_limit(largest_reply);
  http::async_write(socket_, request_, [this](boost::system::error_code error, std::size_t) {
    if (error) {
      received(error);
      return;
    }
    http::async_read(socket_, buffer_, *parser_,
                     [this](boost::system::error_code outcome, std::size_t) { received(outcome); });
  });
}

void http_channel::received(boost::system::error_code error) {
  if (timed_out_) {
    end(failure{"silent", "no answer within " + format_duration(timeout_)});
  } else if (error) {
    end(failure{parser_->is_header_done() ? "invalid" : "silent", "no answer: " + error.message()});
  } else {
    end(decode_reply(parser_->get().body(), calls_));
  }
}

void http_channel::end(const result<json>& reply) {
  deadline_.cancel();
  if (!reply || !parser_->keep_alive()) {
    connector_.cancel();
    buffer_.clear();
  }
  std::exchange(on_reply_, nullptr)(reply);
}

}  // namespace hambridge::fldigi
