#include "hambridge/context.hpp"

namespace hambridge {

// Types are matched by name, as addresses differ between shared libraries. So a newer plugin may
// add fields, and an unrelated one may use the same name for something else.
std::optional<json> context::fitting_fields(const std::vector<field>& fields, const record& heard) {
  const json all = json::parse(heard.fields);
  json known = json::object();
  for (const auto& wanted : fields) {
    if (const auto found = all.find(wanted.name); found != all.end()) {
      known[wanted.name] = *found;
    }
  }
  if (const auto problem = check_fields(fields, known)) {
    reject("unreadable_event", heard.source + "/" + heard.type + ": " + problem->message);
    return std::nullopt;
  }
  return known;
}

}  // namespace hambridge
