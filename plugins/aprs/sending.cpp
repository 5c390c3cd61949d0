#include "sending.hpp"

#include <random>
#include <set>

#include "hambridge/text.hpp"

namespace hambridge::aprs {
namespace {

using namespace std::chrono_literals;

constexpr const char* progress_prefix = "sending/";
constexpr std::size_t most_in_progress = 1000;
constexpr std::int64_t highest_number = 99'999;
constexpr duration longest_outage = 30min;

// Two stations that cannot hear each other, and have collided once, would do so at every try.
duration stagger(std::string_view sender, std::string_view number, std::int64_t tries,
                 duration most) {
  const auto whose = fmt::format("{} {} {}", sender, number, tries);
  std::seed_seq seed(whose.begin(), whose.end());
  return duration(std::minstd_rand(seed)()) % (most + 1ms);
}

result<std::string> address_in(const char* field, const std::optional<std::string>& given,
                               const std::string& usual) {
  const std::string& text = given && !trim(*given).empty() ? *given : usual;
  if (const auto address = address_of(text)) {
    return *address;
  }
  return invalid(text.empty() ? fmt::format("field '{}' is needed", field)
                              : fmt::format("field '{}' cannot be {}: an APRS address is 1 to 9 "
                                            "letters, digits and hyphens",
                                            field, cite(text)));
}

}  // namespace

packet packet_from(const std::string& from, const std::string& own, std::string data) {
  if (base_callsign(from) == base_callsign(own)) {
    return {.from = from, .data = std::move(data)};
  }
  return {.from = from, .destination = "APDPRS", .path = {"DSTAR*"}, .data = std::move(data)};
}

sending::sending(context& host, const network& net)
    : host_(host),
      net_(net),
      own_(own_address(host.options(), host.station())),
      progress_(host.store(), progress_prefix, most_in_progress,
                [](const json& value) { return value.at("order").get<std::int64_t>(); }),
      sweep_(host) {}

result<sending::plan> sending::plan_for(const send_text& asked) const {
  const auto from = address_in("from", asked.from, own_);
  const auto to = address_in("to", asked.to, host_.options().text_or("to", ""));
  if (!from || !to) {
    return (from ? to : from).error();
  }
  auto sendable = made_sendable(asked.text);
  auto parts = split_text(sendable.text);
  if (parts.empty()) {
    return invalid("field 'text' is empty");
  }
  if (const auto most = host_.options().integer("max_parts"); std::ssize(parts) > most) {
    return failure{"too_long",
                   fmt::format("field 'text' needs {} parts of 67 bytes, and max_parts is {}",
                               parts.size(), most)};
  }
  return plan{*from, *to, std::move(parts), std::move(sendable.replaced)};
}

std::optional<failure> sending::check(const send_text& asked) const {
  const auto why = net_.obstacle();
  return why && why->code != "link_down" ? why : failure_of(plan_for(asked));
}

void sending::send(const request<send_message>& asked) {
  auto made = plan_for(*asked);
  if (!made) {
    asked.fail(made.error());
    return;
  }
  // Or it would fill the queue that all stations share.
  const auto waiting = std::ranges::count_if(
      jobs_, [&made](const job& each) { return each.what.to == made->to && each.asked.is_open(); });
  if (std::cmp_greater_equal(waiting, max_for_one_station) &&
      std::ranges::any_of(
          jobs_, [&made](const job& each) { return each.what.to == made->to && each.tries > 1; })) {
    asked.fail({"no_answer", fmt::format("{} does not answer, and {} texts are waiting for it",
                                         made->to, waiting)});
    return;
  }
  asked.step_aside();
  jobs_.emplace_back(host_, asked, std::move(*made));
  advance();
}

// The host ends a request without a word when it is cancelled, expires or is inhibited.
void sending::advance() {
  std::erase_if(jobs_, [](const job& each) { return !each.asked.is_open(); });
  std::set<std::string> busy;
  for (job& each : jobs_) {
    if (busy.insert(each.what.to).second && !std::exchange(each.has_begun, true)) {
      each.next_step.after({}, [this, &each] { begin(each); });
    }
  }
  if (!jobs_.empty()) {
    sweep_.after(1s, [this] { advance(); });
  }
}

// After a restart, with the same number: the other station then knows it for a copy.
void sending::begin(job& next) {
  const json before = host_.store().get(progress_prefix + next.asked.id()).value_or(json::object());
  if (before.value("text", "") == next.asked->text && before.value("to", "") == next.what.to) {
    next.part = std::min(before.at("part").get<std::size_t>(), next.what.parts.size() - 1);
    next.number = before.at("number");
    next.tries = before.at("tries");
  }
  try_part(next);
}

// A new store begins by the calendar, and so is unlikely to repeat what a lost one has used.
std::string sending::new_number() {
  const auto minutes = host_.wall_now().time_since_epoch() / 1min;
  const auto number =
      host_.store().get("number").value_or(minutes).get<std::int64_t>() % highest_number + 1;
  host_.store().put("number", number);
  return std::to_string(number);
}

void sending::try_part(job& current) {
  if (!current.asked.is_open()) {
    return;
  }
  if (const auto why = net_.obstacle()) {
    tried(current, why);
    return;
  }
  const auto& [from, to, parts, replaced] = current.what;
  if (current.number.empty() && !is_for_all(to)) {
    current.number = new_number();
  }
  progress_.put(progress_prefix + current.asked.id(), [&current](std::int64_t order) {
    return json{{"order", order},       {"text", current.asked->text}, {"to", current.what.to},
                {"part", current.part}, {"number", current.number},    {"tries", current.tries}};
  });
  const auto& text = parts[current.part];
  auto what = net_.to_transmit(packet_from(from, own_, write_message(to, text, current.number)));
  // The ICS 309 takes a row from the first form alone.
  what.content = current.tries == 0 ? fmt::format("{} > {}: {}", from, to, text)
                                    : fmt::format("message {} to {}, try {}", current.number, to,
                                                  current.tries + 1);
  what.cause = current.asked.number();
  what.patience = longest_outage;
  host_.link().transmit(std::move(what), [this, ticket = current.asked.number(),
                                          part = current.part](const std::optional<failure>& why) {
    const auto same = std::ranges::find_if(jobs_, [&](const job& each) {
      return each.asked.number() == ticket && each.part == part && each.asked.is_open();
    });
    if (same != jobs_.end()) {
      tried(*same, why);
    }
  });
}

void sending::tried(job& current, const std::optional<failure>& why) {
  if (why) {
    current.blocked_since = current.blocked_since.value_or(host_.now());
    if (why->code == "link_down" && host_.now() - *current.blocked_since < longest_outage) {
      current.next_step.after(1s, [this, &current] { try_part(current); });
    } else {
      progress_.erase(progress_prefix + current.asked.id());
      current.asked.fail(*why);
    }
    return;
  }
  current.blocked_since.reset();
  host_.count(++current.tries == 1 ? "texts_sent" : "retries");
  if (current.number.empty()) {
    next_part(current);
    return;
  }
  const auto first_wait = host_.options().time("retry_wait");
  const auto wait = first_wait * (std::int64_t{1} << (current.tries - 1)) +
                    stagger(current.what.from, current.number, current.tries, first_wait / 4);
  current.next_step.after(wait, [this, &current] {
    current.tries < host_.options().integer("tries") ? try_part(current) : finish(current);
  });
}

void sending::hear(const std::string& from, const message& heard) {
  const auto& number = heard.is == message::kind::text ? heard.reply_ack : heard.number;
  const auto answered = std::ranges::find_if(jobs_, [&](const job& each) {
    return !number.empty() && each.number == number && each.what.to == from &&
           each.what.from == heard.to && each.asked.is_open();
  });
  if (answered != jobs_.end()) {
    heard.is == message::kind::rej ? finish(*answered, true) : next_part(*answered);
  }
}

void sending::next_part(job& current) {
  current.number.clear();
  current.tries = 0;
  if (++current.part == current.what.parts.size()) {
    finish(current);
  } else {
    current.next_step.after({}, [this, &current] { try_part(current); });
  }
}

void sending::finish(job& ended, bool is_rejected) {
  const auto& [from, to, parts, replaced] = ended.what;
  const auto acked = is_for_all(to) ? 0 : ended.part;
  ended.next_step.cancel();
  progress_.erase(progress_prefix + ended.asked.id());
  ended.asked.done({{.parts = static_cast<int>(parts.size())},
                    acked == parts.size(),
                    static_cast<int>(acked),
                    is_rejected ? std::optional(true) : std::nullopt,
                    replaced.empty() ? std::nullopt : std::optional(replaced)});
  sweep_.after({}, [this] { advance(); });
}

}  // namespace hambridge::aprs
