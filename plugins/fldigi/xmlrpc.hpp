#pragma once

#include <functional>
#include <string>
#include <vector>

#include "hambridge/json.hpp"

namespace hambridge::fldigi {

/// fldigi is strict about types: a JSON integer goes as <int>, and any other number as <double>.
struct rpc_call {
  std::string method;
  json parameters = json::array();
};

/// Several calls go as one system.multicall, so that a lost connection cannot come between them.
std::string encode_calls(const std::vector<rpc_call>& calls);

/// One value for each call; base64 becomes a string of its bytes. Any fault fails the whole.
result<json> decode_reply(std::string_view body, std::size_t calls);

/// A connection to an XML-RPC server, which takes one exchange at a time.
class rpc_channel {
 public:
  using reply_handler = std::function<void(const result<json>&)>;

  virtual ~rpc_channel() = default;
  /// Connects if need be. The failure's code is "unavailable" if that fails, "silent" if the peer
  /// takes the request and gives no HTTP in return, and "invalid" for any other answer.
  virtual void exchange(const std::vector<rpc_call>& calls, reply_handler on_reply) = 0;
};

}  // namespace hambridge::fldigi
