#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "hambridge/json.hpp"
#include "hambridge/time.hpp"

namespace hambridge {

enum class field_type : std::uint8_t { boolean, integer, number, text, list, object, any };

/// What the host knows of one member of a message struct.
struct field {
  std::string name{};
  field_type type = field_type::any;
  bool required = true;
  std::vector<field> members{};  ///< Of an object; for a list, the one that describes its items.
  std::int64_t min = 0;          ///< Bounds of an integer.
  std::int64_t max = 0;
};

enum class event_kind : std::uint8_t {
  traffic,  ///< Journalled, and delivered at least once.
  state,    ///< The last value is kept. Not journalled.
  live,     ///< Only for whoever is listening now.
};

enum class request_kind : std::uint8_t {
  immediate,  ///< Handed over at once or failed; never stored or replayed.
  queued,     ///< Keys a radio: stored, then handed over one at a time.
  resumable,  ///< Queued, and handed over again after a restart, even if it had keyed the radio.
};

struct event_spec {
  std::string name;
  std::string help;
  event_kind kind;
  std::vector<field> fields;
};

struct request_spec {
  std::string name;
  std::string help;
  request_kind kind;
  duration lifetime;
  std::vector<field> fields;
  std::vector<field> result_fields;
};

std::string type_name(const field& described);

/// The field at a path such as "meters.swr" or "recipients.0". Below a JSON field, any path is one.
result<field> find_field(const std::vector<field>& fields, std::string_view path);

/// Names every missing, unknown and wrongly typed field of `object`, if there is one.
std::optional<failure> check_fields(const std::vector<field>& fields, const json& object);

}  // namespace hambridge
