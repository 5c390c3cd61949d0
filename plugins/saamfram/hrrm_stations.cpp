#include "hrrm_stations.hpp"

#include <array>

#include "codec/message_id.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr const char* hrrm_prefix = "hrrm/";

}  // namespace

hrrm_stations::hrrm_stations(store& saved)
    : store_(saved), known_(saved, hrrm_prefix, max_remembered, [](const json& number) {
        return number.get<std::int64_t>();
      }) {}

bool hrrm_stations::contains(std::string_view callsign) const {
  return store_.get(hrrm_prefix + station_of(callsign)).has_value();
}

void hrrm_stations::set(std::string_view callsign, bool runs_hrrm) {
  if (!looks_like_callsign(callsign) || contains(callsign) == runs_hrrm) {
    return;
  }
  const auto key = hrrm_prefix + station_of(callsign);
  runs_hrrm ? known_.put(key, [](std::int64_t number) { return json(number); }) : known_.erase(key);
}

// A gateway may make HRRM's ids too, but only of whole seconds.
void hrrm_stations::learn_from_id(std::string_view id) {
  const auto meaning = read_id(id, wall_time(std::chrono::years(60)));
  if (!meaning.author || !meaning.created) {
    return;
  }
  const bool is_hrrms = *meaning.author == author_to_hrrm(id);
  if (!is_hrrms || *meaning.created != std::chrono::floor<std::chrono::seconds>(*meaning.created)) {
    set(*meaning.author, is_hrrms);
  }
}

void hrrm_stations::learn_from(const command& heard) {
  constexpr std::array own_commands{"RTS",  "RTSR", "REQR", "CQCQCQ", "CKIN",
                                    "STBY", "PROP", "CHAT", "BEACON"};
  if (std::ranges::count(own_commands, heard.name) > 0) {
    set(heard.from, true);
  }
}

void hrrm_stations::learn_from_answer(const command& heard, std::string_view id,
                                      std::string_view sender) {
  const bool is_to_sender = !sender.empty() && heard.is_to(sender);
  // HRRM's KCAN goes to the author of the message before, who may be anybody.
  if (heard.name == "ACK" && !heard.from_touched && is_to_sender != heard.is_to_author_of(id)) {
    set(heard.from, !is_to_sender);
  }
}

bool has_line_break(std::string_view field) {
  return field.find_first_of("\r\n") != std::string_view::npos;
}

bool has_line_breaks(const message& content) {
  return std::ranges::any_of(content.fields, has_line_break);
}

message without_line_breaks(message content) {
  for (auto& field : content.fields) {
    field = replace_all(replace_all(replace_all(field, "\r\n", " "), "\r", " "), "\n", " ");
  }
  return content;
}

}  // namespace hambridge::saamfram
