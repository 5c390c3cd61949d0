#include "hambridge/record.hpp"

namespace hambridge {

std::string to_text(const record& message) {
  std::string out;
  out.reserve(message.fields.size() + 160);
  append_json_string(out += R"({"id":)", message.id);
  append_json_string(out += R"(,"time":)", format_time(message.time));
  if (!message.is_response()) {
    append_json_string(out += R"(,"station":)", message.station);
    append_json_string(out += R"(,"source":)", message.source);
    append_json_string(out += R"(,"type":)", message.type);
  }
  if (message.fields.size() <= 2) {
    return out += '}';
  }
  return out.append(",").append(message.fields, 1);
}

trail trail_of(const record& message) {
  // Nearly all events have none, and the search is much cheaper than parsing.
  if (message.fields.find(R"("trail":)") == std::string::npos) {
    return {};
  }
  return json::parse(message.fields).value("trail", trail());
}

}  // namespace hambridge
