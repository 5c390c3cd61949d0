#pragma once

#include <boost/beast/core/flat_buffer.hpp>
#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

#include "hambridge/tcp.hpp"
#include "xmlrpc.hpp"

namespace hambridge::fldigi {

/// XML-RPC over one lasting HTTP connection, with a time limit on every exchange.
class http_channel final : public rpc_channel {
 public:
  http_channel(context& host, endpoint server, duration timeout);

  void exchange(const std::vector<rpc_call>& calls, reply_handler on_reply) override;

 private:
  void send();
  void received(boost::system::error_code error);
  void end(const result<json>& reply);

  endpoint server_;
  duration timeout_;
  boost::asio::ip::tcp::socket socket_;
  tcp_connector connector_;
  boost::beast::flat_buffer buffer_;
  boost::beast::http::request<boost::beast::http::string_body> request_;
  std::unique_ptr<boost::beast::http::response_parser<boost::beast::http::string_body>> parser_;
  std::size_t calls_ = 0;
  reply_handler on_reply_;
  bool timed_out_ = false;
  timer deadline_;
};

}  // namespace hambridge::fldigi
