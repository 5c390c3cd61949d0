#pragma once

#include "communications_log.hpp"
#include "event_streams.hpp"

namespace hambridge::web {

/// All that is under /api/: the bus and the journal, as on MQTT.
class api {
 public:
  explicit api(context& host) : host_(host), history_(host), streams_(host, history_) {}

  void serve(const http_request& asked, const client_ptr& client);

 private:
  [[nodiscard]] http_reply describe_station() const;
  void pass_on(const http_request& asked, const std::string& target, const std::string& name,
               const client_ptr& client);
  void send_history(history_query query, const client_ptr& client);
  void send_log(const http_request& asked, history_query period, const client_ptr& client);

  context& host_;
  history_line history_;
  event_streams streams_;
};

}  // namespace hambridge::web
