#include "hambridge/plugin.hpp"

namespace hambridge {

static_assert(std::string_view(HAMBRIDGE_API_SECTION).back() == '0' + api_version % 10);

std::string_view to_string(plugin_kind kind) {
  switch (kind) {
    case plugin_kind::transport:
      return "transport";
    case plugin_kind::protocol:
      return "protocol";
    case plugin_kind::bridge:
      break;
  }
  return "bridge";
}

}  // namespace hambridge
