#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "hambridge/message.hpp"

namespace hambridge {

/// The instances a message has come through, each as "STATION/instance".
using trail = std::vector<std::string>;

/// An event or a response as the bus and the journal hold it, whatever its C++ type.
struct record {
  std::int64_t sequence = 0;  ///< Its place in the journal; 0 if it is not journalled.
  event_kind kind = event_kind::traffic;
  std::string id{};  ///< Of a response: the request's.
  wall_time time{};
  std::string station{};
  std::string source{};
  std::string type{};
  std::string peer{};      ///< The `from` field, if there is one.
  std::string fields{};    ///< A JSON object, as text.
  std::string audience{};  ///< Of a response: the instance that asked. Empty for an event.
  std::string reply_to{};  ///< Of a response: what that instance attached to the request.
  std::string via{};       ///< Of another gateway's event: the instance that brought it here.
  age_stamp stamp{};       ///< When it came to this gateway.
  /// How old another gateway's event was by then. Nothing if the two calendars cannot tell.
  std::optional<duration> transit = duration();

  [[nodiscard]] bool is_response() const { return !audience.empty(); }
  [[nodiscard]] bool is_from_peer() const { return !via.empty(); }
};

using record_ptr = std::shared_ptr<const record>;

/// The JSON that users see: the envelope, and the message's own fields beside it.
std::string to_text(const record& message);
trail trail_of(const record& message);
/// Reads an event back from the JSON that users see.
result<record> parse_event(std::string_view payload);

/// An event with its body as a C++ type.
template <event_message T>
struct event {
  std::string id;
  wall_time time;
  std::string station;
  std::string source;
  T body;

  const T* operator->() const { return &body; }
};

}  // namespace hambridge
