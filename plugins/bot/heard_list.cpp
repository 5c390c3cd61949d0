#include "heard_list.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hambridge/messages.hpp"
#include "hambridge/text.hpp"

namespace hambridge::bot {
namespace {

constexpr std::string_view heard_prefix = "heard/";
constexpr std::string_view place_prefix = "place/";
constexpr std::size_t most_listed = 8;

std::string key_of(std::string_view prefix, const std::string& callsign) {
  return std::string(prefix) + callsign;
}

}  // namespace

heard_list::heard_list(context& host) : host_(host), saved_(host.store()) {
  for (const auto& key : saved_.keys(std::string(heard_prefix))) {
    last_heard_[key.substr(heard_prefix.size())] =
        stamp_from(saved_.get(key).value_or(0).get<std::int64_t>());
  }
}

void heard_list::note(const record& event) {
  const auto callsign = base_callsign(event.peer);
  const auto time = to_stored(event.stamp);
  last_heard_[callsign] = event.stamp;
  saved_.put(key_of(heard_prefix, callsign), time);
  if (event.type == position::info.name) {
    const json fix = json::parse(event.fields);
    if (fix.value("lat", json()).is_number() && fix.value("lon", json()).is_number()) {
      saved_.put(key_of(place_prefix, callsign),
                 {{"time", time}, {"lat", fix["lat"]}, {"lon", fix["lon"]}});
    }
  }
  if (last_heard_.size() > max_stations) {
    const auto oldest =
        std::ranges::min_element(last_heard_, {}, [](const auto& each) { return each.second; });
    saved_.erase(key_of(heard_prefix, oldest->first));
    saved_.erase(key_of(place_prefix, oldest->first));
    last_heard_.erase(oldest);
  }
}

std::string heard_list::latest(const std::string& except) const {
  std::multimap<duration, std::string> by_age;
  for (const auto& [callsign, time] : last_heard_) {
    if (callsign != except) {
      by_age.emplace(host_.age_since(time), callsign);
    }
  }
  std::vector<std::string> listed;
  for (const auto& [age, callsign] : by_age) {
    if (listed.size() < most_listed) {
      listed.push_back(callsign + " " + rough_age(age));
    }
  }
  return listed.empty() ? "Nobody else heard" : "Heard: " + join(listed);
}

std::string heard_list::place_of(const std::string& callsign) const {
  const auto place = saved_.get(key_of(place_prefix, callsign));
  if (!place) {
    return "No position from " + callsign;
  }
  const auto lat = place->at("lat").get<double>();
  const auto lon = place->at("lon").get<double>();
  return fmt::format("{} was at {:.4f}{} {:.4f}{} {} ago", callsign, std::abs(lat),
                     lat < 0 ? 'S' : 'N', std::abs(lon), lon < 0 ? 'W' : 'E',
                     rough_age(host_.age_since(stamp_from(place->at("time").get<std::int64_t>()))));
}

std::string rough_age(duration age) {
  const auto seconds = std::max<std::int64_t>(age.count() / 1000, 0);
  for (const auto& [unit, length] : {std::pair{'d', 86'400}, {'h', 3600}, {'m', 60}}) {
    if (seconds >= length) {
      return fmt::format("{}{}", seconds / length, unit);
    }
  }
  return fmt::format("{}s", seconds);
}

}  // namespace hambridge::bot
