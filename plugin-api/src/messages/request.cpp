#include "hambridge/request.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hambridge/text.hpp"

namespace hambridge {
namespace {

json take(json& object, const char* key) {
  json value = object.value(key, json());
  object.erase(key);
  return value;
}

bool is_short_text(const json& value) {
  return value.is_string() && !value.get_ref<const std::string&>().empty() &&
         value.get_ref<const std::string&>().size() <= max_id_length;
}

result<duration> read_expires(const json& value) {
  auto parsed = parse_duration(value.is_string() ? value.get<std::string>() : "");
  if (!parsed || *parsed <= duration::zero() || *parsed > max_expires) {
    return invalid(fmt::format(
        R"(field 'expires' must be a time with a unit, such as "30s" or "10m", above zero and up to {}, not {})",
        format_duration(max_expires), cite(to_text(value))));
  }
  return parsed;
}

}  // namespace

std::string_view to_string(request_status status) {
  if (status == request_status::queued) {
    return "queued";
  }
  return status == request_status::done ? "done" : "failed";
}

response response::ending(std::string id, const result<json>& outcome) {
  if (!outcome) {
    return {.id = std::move(id), .status = request_status::failed, .error = outcome.error()};
  }
  return {.id = std::move(id), .status = request_status::done, .fields = *outcome};
}

json fields_of(const response& answer, bool keyed) {
  json fields = {{"status", to_string(answer.status)}};
  if (answer.status == request_status::failed) {
    fields["code"] = answer.error.code;
    fields["error"] = answer.error.message;
    fields["keyed"] = keyed;
  } else {
    fields.update(answer.fields);
  }
  return fields;
}

std::optional<failure> read_request_payload(std::string_view payload, submission& into) {
  auto parsed = parse_payload(payload);
  if (!parsed) {
    return parsed.error();
  }
  json& fields = *parsed;

  if (const json id = take(fields, "id"); is_short_text(id)) {
    into.id = id.get<std::string>();
  } else if (!id.is_null()) {
    into.id = id.is_number() ? to_text(id).substr(0, max_id_length) : "";
    return invalid(fmt::format("field 'id' must be a string of 1 to {} bytes, not the {} {}",
                               max_id_length, id.type_name(), cite(to_text(id))));
  }
  if (const json expires = take(fields, "expires"); !expires.is_null()) {
    const auto lifetime = read_expires(expires);
    if (!lifetime) {
      return lifetime.error();
    }
    into.expires = *lifetime;
  }
  if (const json hops = take(fields, "trail"); !hops.is_null()) {
    if (!hops.is_array() || !std::ranges::all_of(hops.get<json::array_t>(), is_short_text)) {
      return invalid("field 'trail' must be a list of strings, copied from an event");
    }
    into.trail = hops.get<trail>();
    into.is_automatic = true;
  }
  into.fields = std::move(fields);
  return std::nullopt;
}

}  // namespace hambridge
