// What the users have been promised, and whether it is kept.

#include <algorithm>

#include "hambridge/text.hpp"
#include "users.hpp"

namespace hambridge::simulation {
namespace {

constexpr duration text_lifetime = 10min;
// Longer than the slowest commit and the slowest link.
constexpr duration leeway = 10s;
constexpr const char* nothing_lost = "nothing confirmed is lost";
constexpr const char* sent_once = "one id is sent once";

bool contains(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

}  // namespace

void users::hear_record(const record& entry) {
  const json fields = json::parse(entry.fields);
  if (entry.is_response()) {
    world_.note(
        fmt::format("{}: {} {}", entry.id, fields.value("status", ""), fields.value("code", "")));
    if (const auto found = requests_.find(entry.id); found != requests_.end()) {
      hear_response(found->second, fields);
    }
  } else if (entry.type == "transmitted") {
    site_.watcher.logged(fields.at("radio"), fields.at("content"));
  } else if (entry.type == "form" && fields.at("recipients") == json{"N0FAR"} &&
             site_.bridge->age_since(entry.stamp) < 1s) {
    relayed_.push_back(keep(fields.at("message_id")));
  }
}

void users::hear_response(asked& of, const json& answer) {
  const std::string status = answer.at("status");
  const auto& [request, on_air_as] = std::tie(of.request, of.on_air_as);
  if (answer.value("code", "") != "duplicate") {
    of.is_queued = status == "queued";
  }
  if (status == "failed") {
    check_failure(of, answer.at("code"), answer.at("error"));
  } else if (status == "done" && request.target == "hf") {
    for (const std::string peer : answer.at("acked")) {
      world_.check(site_.hf.copies_at(peer, on_air_as) > 0, "acked is true", request.id);
    }
  } else if (status == "done" && !on_air_as.empty()) {
    world_.check(site_.watcher.carried.contains(on_air_as), "done is true", request.id);
  } else if (status == "done" && request.id == last_inhibit_ && of.is_stop &&
             answer.at("saved") == true && !site_.watcher.inhibited_since) {
    site_.watcher.inhibited_since = world_.now();
  }
}

void users::check_failure(const asked& of, const std::string& code, const std::string& error) {
  const auto detail = of.request.id + ": " + error;
  if (of.is_stop) {
    constexpr std::array refusals{"inhibited", "transmit_disabled", "duplicate", "queue_full",
                                  "storage"};
    world_.check(std::ranges::count(refusals, code) == 0, "no stop is refused", detail);
  }
  if (of.request.target != "dv") {
    return;
  }
  // The operator's texts alone never fill a third of the queue, or a sixth of the budget.
  const auto waiting = std::ranges::count_if(requests_, [](const auto& each) {
    return each.second.is_queued && each.second.request.target == "dv";
  });
  world_.check((code != "queue_full" || waiting >= 9) && !contains(error, "budget"),
               "no stranger silences the operator", detail);
  if (code == "expired" && of.boot == site_.pi.boots && !of.was_repeated) {
    world_.check(world_.since(of.time) >= text_lifetime, "nothing expires early", detail);
  }
}

void users::process_ended(time_point disk_has_worked_until) {
  for (auto* all : {&texts_, &relayed_}) {
    std::erase_if(*all,
                  [&](const kept& each) { return each.time > disk_has_worked_until - leeway; });
  }
}

void users::collect_mail() {
  const auto was_said = [this](std::string_view words) {
    return std::ranges::any_of(site_.watcher.carried,
                               [&](const auto& each) { return contains(each.first, words); });
  };
  std::erase_if(mail_, [&](const auto& each) {
    const auto& [to, mail] = each;
    if (!was_said("Stored for " + to) || world_.since(mail.time) > station::keep_time - 1h) {
      return true;
    }
    if (world_.one_in(2)) {
      return false;
    }
    site_.dv.hear(to, "CQCQCQ", "here");
    world_.clock->advance(10s);
    world_.check(was_said(mail.words), nothing_lost, mail.words);
    return true;
  });
}

void users::check_promises() {
  check_requests();
  check_history();
  check_relay_box();
  tidy_mailbox();
}

void users::check_requests() {
  auto& carried = site_.watcher.carried;
  for (const auto& [id, each] : requests_) {
    world_.check(!each.is_queued, "every queued request ends", id);
    if (each.request.target == "hf") {
      for (const auto* peer : band::peers) {
        world_.check(site_.hf.copies_at(peer, each.on_air_as) <= 1, sent_once, id);
      }
    } else if (const auto sent = carried.find(each.on_air_as); sent != carried.end()) {
      world_.check(carried.count(each.on_air_as) == 1, sent_once, id);
      world_.check(sent->second < each.time + text_lifetime + leeway, "nothing is sent late", id);
    }
  }
  // A few stay, to be repeated much later.
  std::erase_if(requests_, [this](const auto& /*each*/) { return !world_.one_in(8); });
  for (const auto& text : texts_) {
    if (const auto sent = carried.find("routed " + text.words); sent != carried.end()) {
      world_.check(carried.count(sent->first) == 1, sent_once, sent->first);
      world_.check(sent->second < text.time + text_lifetime + leeway, "nothing is sent late",
                   sent->first);
    }
  }
  std::erase_if(carried, [](const auto& each) { return each.first.starts_with("Commands"); });
}

std::vector<record_ptr> users::history_of(const std::string& type) {
  std::vector<record_ptr> all;
  // The floods are left out.
  site_.bridge->history({.type = type,
                         .peer = type == "text" ? "N0CCC" : "",
                         .words = type == "form" ? "Route 9" : "",
                         .limit = max_history_page},
                        [&](const result<std::vector<record_ptr>>& found) { all = *found; });
  world_.clock->advance(5s);
  return all;
}

void users::check_history() {
  for (const auto& [type, all] : {std::pair{"text", &texts_}, {"form", &forms_}}) {
    std::erase_if(*all, [this](const kept& each) {
      return world_.since(each.time) > station::keep_time - 1h;
    });
    const auto entries = history_of(type);
    for (const auto& each : *all) {
      const auto found = std::ranges::find_if(
          entries, [&](const record_ptr& entry) { return contains(entry->fields, each.words); });
      world_.check(found != entries.end(), nothing_lost, each.words);
      if (found != entries.end() && all == &texts_ && each.boot == site_.pi.boots &&
          site_.pi.is_calendar_set) {
        world_.check(std::chrono::abs((*found)->time - each.true_time) < leeway,
                     "the log has corrected times",
                     each.words + " at " + format_time((*found)->time));
      }
    }
  }
}

// Each peer keeps within its fair share of the relay box, so none of theirs has to go.
void users::check_relay_box() {
  std::erase_if(relayed_, [this](const kept& each) {
    return world_.since(each.time) > station::keep_time - 1h;
  });
  for (const auto& each : relayed_) {
    auto answer = std::make_shared<response>();
    site_.bridge->submit({.target = "hf", .name = "get", .fields = {{"message_id", each.words}}},
                         [answer](const response& given) { *answer = given; });
    world_.clock->run();
    world_.check(answer->status == request_status::done, "a relay keeps what waits", each.words);
  }
  // The operator hands them over by other means.
  for (const auto& each : std::exchange(relayed_, {})) {
    if (world_.one_in(2)) {
      relayed_.push_back(each);
    } else {
      site_.bridge->submit(
          {.target = "hf", .name = "delete", .fields = {{"message_id", each.words}}}, {});
    }
  }
}

// Our own undelivered forms go last, so a month of them would leave the relay box no room.
void users::tidy_mailbox() {
  auto answer = std::make_shared<response>();
  site_.bridge->submit({.target = "hf", .name = "list", .fields = json::object()},
                       [answer](const response& given) { *answer = given; });
  world_.clock->run();
  at_relay_.clear();
  for (const auto& entry : answer->fields.at("messages")) {
    if (entry.at("box") == "relay") {
      ++at_relay_[entry.value("author", "")];
    } else if (entry.at("box") == "outbox") {
      site_.bridge->submit(
          {.target = "hf", .name = "delete", .fields = {{"message_id", entry.at("message_id")}}},
          {});
    }
  }
}

}  // namespace hambridge::simulation
