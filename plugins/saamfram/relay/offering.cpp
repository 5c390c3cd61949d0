// What the holder of a message does unasked.

#include "relay/offering.hpp"

#include <algorithm>
#include <utility>

#include "hambridge/text.hpp"
#include "relay/cutting.hpp"

namespace hambridge::saamfram {
namespace {

constexpr int announcements_of_a_relay = 6;

std::string push_topic(const std::string& key, const std::string& recipient) {
  return fmt::format("push/{}/{}", key, station_of(recipient));
}

}  // namespace

offering::offering(station& shared, mailbox& mail, agenda& errands, sending& sender)
    : station_(shared),
      host_(shared.host),
      mail_(mail),
      agenda_(errands),
      sending_(sender),
      is_relay_(host_.options().flag("relay")) {}

bool offering::may_serve(const mail_item* item) const {
  return item != nullptr && !item->withheld && is_plain_id(item->key) &&
         (is_pushed(*item) ||
          (item->box == boxes::outbox && host_.options().flag("answer_queries")));
}

bool offering::is_kept_trying(const mail_item& item) const {
  return item.pushed_for_ms > 0 && mail_.age_of(item).count() < item.pushed_for_ms;
}

// E-mail addresses and the like are recipients too, but nobody on the air answers to them.
std::vector<std::string> offering::waiting_for(const std::string& key) const {
  const auto* item = mail_.find(key);
  if (!may_serve(item) || !item->is_whole() ||
      (mail_.age_of(*item) >= host_.options().time("relay_age") && !is_kept_trying(*item))) {
    return {};
  }
  auto names = item->waiting();
  std::erase_if(names, [](const std::string& each) { return !parse_addressee(each); });
  return names;
}

void offering::consider(const mail_item& item) {
  plan_announcement(item);
  for (const auto& recipient : item.waiting()) {
    plan_push(item, recipient, {});
  }
}

// Announcing

void offering::plan_announcement(const mail_item& item) {
  const auto& given = host_.options();
  const auto most = given.has("announcements") ? given.integer("announcements")
                    : is_relay_                ? announcements_of_a_relay
                                               : 0;
  if (item.announcements >= most || waiting_for(item.key).empty()) {
    return;
  }
  const auto delay = item.announcements == 0
                         ? agenda_.retry_wait(1)
                         : given.time("announce_wait") * (1 << std::min(item.announcements - 1, 8));
  agenda_.add("announce/" + item.key,
              {.delay = delay, .urgency = item.urgency() + 3, .act = [this, key = item.key] {
                 mail_.change(key, [](mail_item& each) { ++each.announcements; });
                 announce(key, [this, key](bool counts) {
                   mail_.change(
                       key, [counts](mail_item& each) { each.announcements -= counts ? 0 : 1; });
                   if (const auto* left = mail_.find(key)) {
                     plan_announcement(*left);
                   }
                   announce_calls();
                 });
               }});
}

void offering::announce(const std::string& key, const std::function<void(bool)>& ended) {
  if (const auto names = waiting_for(key);
      !names.empty() && cut_for_sending(mail_.text_of(*mail_.find(key)), station_)) {
    agenda_.say(station_.presence(),
                station_.premessage("PEND", {mail_.find(key)->id, name_list(names)}), ended);
  }
}

// Saam-Mail reads one pre-message of a transmission, so several messages take a CALLS to sum up.
void offering::announce_calls() {
  if (last_calls_ && host_.now() - *last_calls_ < host_.options().time("announce_wait")) {
    return;
  }
  agenda_.add("calls", {.urgency = 6, .act = [this] {
                          std::set<std::string> names;
                          int messages = 0;
                          for (const auto& [key, item] : mail_.items()) {
                            const auto waiting = waiting_for(key);
                            names.insert(waiting.begin(), waiting.end());
                            messages += waiting.empty() ? 0 : 1;
                          }
                          if (messages > 1) {
                            last_calls_ = host_.now();
                            agenda_.say(station_.presence(),
                                        station_.premessage(
                                            "CALLS", {name_list({names.begin(), names.end()})}));
                          }
                        }});
}

// Pushing

void offering::heard_station(const std::string& callsign) {
  if (!looks_like_callsign(callsign)) {
    return;
  }
  sightings_[station_of(callsign)] = {.time = host_.now()};
  if (sightings_.size() > max_stations) {
    sightings_.erase(std::ranges::min_element(sightings_, {},
                                              [](const auto& each) { return each.second.time; }));
  }
  for (const auto& [key, item] : mail_.items()) {
    if (!agenda_.has(push_topic(key, callsign))) {
      plan_push(item, callsign, {});
    }
  }
}

void offering::plan_push(const mail_item& item, const std::string& recipient, duration delay) {
  if (is_pushed(item) && sightings_.contains(station_of(recipient)) &&
      lists_station(item.recipients, recipient, &addressee::callsign) &&
      lists_station(waiting_for(item.key), recipient)) {
    agenda_.add(push_topic(item.key, recipient),
                {.delay = delay,
                 .urgency = item.urgency(),
                 .act = [this, key = item.key, recipient] { push(key, recipient); }});
  }
}

void offering::push(const std::string& key, const std::string& recipient) {
  const auto seen = sightings_.find(station_of(recipient));
  if (!lists_station(waiting_for(key), recipient) || seen == sightings_.end() ||
      host_.now() - seen->second.time > reach_time ||
      seen->second.pushes[key] >= pushes_for_one_hearing) {
    return;
  }
  mail_item item = *mail_.find(key);
  if (!is_pushed(item)) {
    return;
  }
  const int tries = ++item.find(recipient)->pushes;
  if (tries > max_pushes) {
    return;
  }
  ++seen->second.pushes[key];
  mail_.put(item);
  // The next try is planned now, so that the recipient's own answers do not bring it forward.
  plan_push(item, recipient, agenda_.retry_wait(tries));
  if (!cut_for_sending(mail_.text_of(item), station_)) {
    host_.reject("not_forwardable",
                 cite(item.id) + " is too long for this link, or needs small letters");
  } else if (host_.options().flag("push")) {
    ask_if_ready({.key = key, .recipient = recipient, .times_asked = 1});
  } else {
    announce(key, {});
  }
}

// Asking first costs one short command. It finds out whether another relay, which we may not hear,
// has delivered the message.
void offering::ask_if_ready(const offer& next) {
  const auto* item = mail_.find(next.key);
  if (item == nullptr || !lists_station(waiting_for(next.key), next.recipient)) {
    return;
  }
  // Saam-Mail never answers.
  if (next.times_asked > 2) {
    offer_.reset();
    send_whole(*item, next.recipient);
    return;
  }
  offer_ = next;
  agenda_.say(
      station_.command_to(next.recipient, "RDY?", {item->id}), "", [this, next](bool counts) {
        if (!counts) {
          offer_.reset();
          mail_.change(next.key, [&](mail_item& each) {
            // A better copy may have come meanwhile, with other recipients.
            if (auto* recipient = each.find(next.recipient)) {
              --recipient->pushes;
            }
          });
          sightings_[station_of(next.recipient)].pushes.erase(next.key);
        } else if (offer_) {
          agenda_.add("offer", {.urgency = -1, .act = [this, next] {
                                  ask_if_ready({next.key, next.recipient, next.times_asked + 1});
                                }});
        }
      });
}

void offering::hear_readiness(const command& heard) {
  if (!offer_ || !heard.is_from(offer_->recipient) ||
      (!heard.arguments.empty() && upper(heard.arguments[0]) != offer_->key)) {
    return;
  }
  const offer answered = *offer_;
  offer_.reset();
  agenda_.drop("offer");
  if (heard.name == "RR" && heard.is_to(station_.rules.callsign)) {
    agenda_.add("offer", {.kind = agenda::turn::answer, .act = [this, answered] {
                            ask_if_ready({answered.key, answered.recipient,
                                          std::numeric_limits<int>::max()});
                          }});
  } else if (heard.name == "CCL" && heard.is_to(station_.rules.callsign)) {
    note_delivery(host_, mail_, answered.key, answered.recipient);
  }
}

void offering::stand_down(const std::string& id) {
  const auto* item = mail_.find(id);
  if (item == nullptr) {
    return;
  }
  for (const auto& recipient : item->waiting()) {
    agenda_.postpone(push_topic(item->key, recipient), agenda_.retry_wait(1));
  }
  agenda_.postpone("announce/" + item->key, agenda_.retry_wait(1));
  agenda_.drop("list/" + item->key);
  agenda_.drop("serve/" + item->key);
  if (offer_ && offer_->key == item->key) {
    offer_.reset();
    agenda_.drop("offer");
  }
}

mail_text offering::text_for(const mail_item& item, const std::string& recipient) const {
  auto text = mail_.text_of(item);
  if (const auto content = decode_body(text.body);
      content && has_line_breaks(*content) && station_.hrrm.contains(recipient)) {
    text.body = encode_body(without_line_breaks(*content));
  }
  return text;
}

void offering::send_whole(const mail_item& item, const std::string& to) {
  send(item, to,
       cut_for_sending(text_for(item, to), station_).value_or(std::vector<std::string>()));
}

void offering::send(const mail_item& item, const std::string& to, std::vector<std::string> pieces,
                    index_set only) {
  if (pieces.empty()) {
    return;
  }
  message heading{
      .id = item.id, .priority = item.priority, .subject = item.subject, .form = item.form};
  for (const auto& each : item.recipients) {
    heading.recipients.push_back(each.callsign);
  }
  const auto content = decode_body(text_for(item, to).body);
  host_.count("forms_forwarded");
  sending_.forward({.heading = heading,
                    .to = to,
                    .pieces = std::move(pieces),
                    .only = std::move(only),
                    .has_line_breaks = content && has_line_breaks(*content)});
}

}  // namespace hambridge::saamfram
