#include "pool/pooling.hpp"

#include <algorithm>
#include <utility>

#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::size_t longest_stream_name = 64;
// Between one site's hearing of a transmission and another's.
constexpr duration site_lag{5000};

std::string format_name(wire_format format) {
  return format == wire_format::js8 ? "js8" : "general";
}

std::vector<fragment> renumbered(std::vector<fragment> all, int step) {
  for (auto& each : all) {
    each.index = std::max(each.index, 0) + step;
  }
  return all;
}

}  // namespace

pooling::pooling(station& shared, std::function<void(const inbox::delivery&)> on_whole)
    : station_(shared),
      host_(shared.host),
      on_whole_(std::move(on_whole)),
      pool_(shared.rules.format),
      streams_(static_cast<std::uint64_t>(host_.wall_now().time_since_epoch().count())) {
  host_.subscribe_to_peers([this](const record_ptr& event) {
    if (event->type == fragments_heard::info.name) {
      hear(*event);
    }
  });
}

std::string pooling::new_stream() {
  return fmt::format("{}/{:x}", host_.name(), ++streams_);
}

void pooling::share(const std::string& stream, const std::string& sender,
                    std::vector<fragment> heard, std::vector<fragment> damaged) {
  const auto added =
      pool_.add(host_.station().callsign, stream, sender, heard, host_.now(), damaged);
  if ((heard.empty() && damaged.empty()) || !added) {
    return;
  }
  host_.publish(fragments_heard{.sender = sender,
                                .format = format_name(station_.rules.format),
                                .stream = stream,
                                .fragments = renumbered(std::move(heard), 1),
                                .damaged = damaged.empty()
                                               ? std::nullopt
                                               : std::optional(renumbered(std::move(damaged), 1))});
  try_to_complete(**added);
}

void pooling::hear(const record& event) {
  static const auto schema = field_of<fragments_heard>().members;
  const json all = json::parse(event.fields);
  json known = json::object();
  for (const auto& each : schema) {
    known[each.name] = all.value(each.name, json());
  }
  const auto refuse = [&](std::string_view reason, const std::string& why) {
    host_.reject(reason, fmt::format("fragments from {} are not used: {}", event.station, why));
  };
  if (const auto wrong = check_fields(schema, known)) {
    refuse("bad_pooled_fragments", wrong->message);
    return;
  }
  const auto told = decode<fragments_heard>(known);
  const auto age = host_.age_of(event);
  if (told.format != format_name(station_.rules.format)) {
    return;
  }
  if (!age || *age > station_.times().memory) {
    refuse("late_pooled_fragments", "they are too old, or one of the two clocks is wrong");
    return;
  }
  const auto added =
      pool_.add(event.station, told.stream.substr(0, longest_stream_name),
                looks_like_callsign(told.sender) ? told.sender : "", renumbered(told.fragments, -1),
                host_.now() - *age, renumbered(told.damaged.value_or(std::vector<fragment>()), -1));
  if (!added) {
    refuse("bad_pooled_fragments", added.error().message);
    return;
  }
  host_.count("fragments_pooled", std::ssize(told.fragments));
  try_to_complete(**added);
}

void pooling::try_to_complete(const fragment_pool::report& latest) {
  auto whole = pool_.combine(latest, time_point::min());
  const auto content = whole.body ? decode_body(*whole.body) : invalid("");
  // What we have heard whole by ourselves is the inbox's to deliver.
  if (whole.body && content && whole.sites != std::vector{host_.station().callsign}) {
    std::ranges::sort(whole.sites);
    on_whole_(
        {.from = whole.sender, .content = *content, .body = *whole.body, .sites = whole.sites});
  }
}

// Unless we hold the id, only the time shows that a report is of the message that we are asked
// about. A sender leaves `memory` between a session and its next poll.
fragment_pool::combination pooling::add_to(const inbox::holding& own) const {
  const auto id = own.pieces.start().id;
  const auto since = id.empty()
                         ? std::min(host_.now() - station_.times().memory, own.since - site_lag)
                         : time_point::min();
  auto joined =
      pool_.combine({host_.station().callsign, "", own.sender, own.pieces, host_.now()}, since);
  if (!id.empty() && joined.pieces.start().id != id) {
    return {.pieces = own.pieces};
  }
  return joined;
}

}  // namespace hambridge::saamfram
