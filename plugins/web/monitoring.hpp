#pragma once

#include "hambridge/record.hpp"
#include "http.hpp"

namespace hambridge::web {

/// 200 if every instance is up, and otherwise 503.
http_reply health_reply(const std::vector<record_ptr>& states, bool with_reasons);

/// In Prometheus's text format.
http_reply metrics_reply(const std::vector<record_ptr>& states);

}  // namespace hambridge::web
