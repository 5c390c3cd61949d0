#include "relay/fetching.hpp"

#include <algorithm>

#include "hambridge/text.hpp"
#include "relay/cutting.hpp"

namespace hambridge::saamfram {

fetching::fetching(station& shared, mailbox& mail, agenda& errands, receiving& receiver)
    : station_(shared), host_(shared.host), mail_(mail), agenda_(errands), receiving_(receiver) {}

bool fetching::has_whole(const std::string& id) const {
  const auto* item = mail_.find(id);
  return item != nullptr ? item->is_whole() : mail_.was_removed(id).value_or(false);
}

bool fetching::is_wanted(const mail_item* item, int extra_tries) const {
  const auto tries = host_.options().integer("pull_tries");
  return item != nullptr && !item->is_whole() && !item->withheld && is_plain_id(item->id) &&
         item->pulls < tries * (1 + extra_tries) &&
         (item->box == boxes::inbox || item->recipients.empty() || !item->waiting().empty());
}

void fetching::consider(const mail_item& item) {
  plan(item, {}, false);
}

void fetching::follow_up(const std::string& key) {
  if (const auto* item = mail_.find(key)) {
    plan(*item, agenda_.retry_wait(item->pulls), false);
  }
}

// A station that has just offered the message is worth a try even after the usual ones have failed.
// A relay gives the recipient itself the first chance, and may then overhear the answer.
void fetching::plan(const mail_item& item, duration delay, bool was_offered) {
  const int extra_tries = was_offered ? 2 : 0;
  if (!is_wanted(&item, extra_tries)) {
    return;
  }
  agenda_.add("pull/" + item.key,
              {.delay = delay + (item.box == boxes::inbox ? duration() : 2 * agenda_.round()),
               .urgency = item.urgency(),
               .act = [this, key = item.key, extra_tries] {
                 const auto* wanted = mail_.find(key);
                 if (is_wanted(wanted, extra_tries)) {
                   ask(key,
                       extra_tries > 0 || wanted->pulls % 2 == 0 ? std::string(wanted->from) : "");
                 }
               }});
}

// Saam-Mail and HRRM answer REQM alone, so that comes first. Another relay's copy may be in
// capitals, so that its fragments do not fit ours, and the last tries ask for all of it too.
command fetching::request_for(const mail_item& item, const std::string& holder) {
  const auto pieces = assembly_of(mail_.text_of(item), station_.rules.format);
  const bool by_fragments =
      !pieces.held().empty() && !pieces.is_full() && pieces.fragment_size() > 0 && item.pulls < 3;
  const auto list = encode_kcan(pieces.held(), pieces.total(), station_.rules.format);
  if (item.pulls == 0 || (!holder.empty() && !by_fragments)) {
    return station_.command_to(holder.empty() ? station_.rules.group : holder, "REQM", {item.id});
  }
  if (holder.empty()) {
    return by_fragments ? station_.command_to(station_.rules.group, "QRYF", {item.id, list})
                        : station_.command_to(station_.rules.group, "QRYM", {item.id});
  }
  const bool is_listed =
      lists_station(item.recipients, station_.rules.callsign, &addressee::callsign);
  receiving_.expect_resend(holder, pieces, is_listed);
  return station_.command_to(holder, "REQF",
                             {item.id, std::to_string(pieces.fragment_size()), list});
}

void fetching::ask(const std::string& key, const std::string& holder) {
  const auto words = request_for(*mail_.find(key), holder);
  mail_.change(key, [](mail_item& item) { ++item.pulls; });
  agenda_.say(words, "", [this, key](bool counts) {
    mail_.change(key, [counts](mail_item& item) { item.pulls -= counts ? 0 : 1; });
    follow_up(key);
  });
}

void fetching::hear(const command& heard) {
  const bool is_to_us = heard.is_to(station_.rules.callsign);
  const auto key = heard.arguments.empty() ? "" : upper(heard.arguments[0]);
  if (heard.name == "RDY?" && is_to_us) {
    answer_readiness(heard);
  } else if (heard.name == "CONF" && is_to_us) {
    // The first to answer is asked, when the others have had their turn or stood down.
    if (!agenda_.has("confirmed/" + key) && mail_.find(key) != nullptr && !has_whole(key)) {
      agenda_.add("confirmed/" + key,
                  {.kind = agenda::turn::answer, .act = [this, key, holder = heard.from] {
                     const auto* item = mail_.find(key);
                     if (item != nullptr && !item->is_whole() &&
                         item->pulls <= 3 * host_.options().integer("pull_tries") + 1) {
                       ask(key, holder);
                     }
                   }});
    }
  } else if (heard.name == "REQM" || heard.name == "QRYM") {
    agenda_.postpone("pull/" + key, 2 * agenda_.round());
  }
}

void fetching::answer_readiness(const command& asked) {
  const auto id = asked.arguments.empty() ? "" : asked.arguments[0];
  if (!id.empty() && !is_plain_id(id)) {
    return;
  }
  agenda_.postpone("pull/" + upper(id), agenda_.retry_wait(1));
  agenda_.add(
      "ready/" + asked.from,
      {.kind = agenda::turn::answer, .act = [this, id, asked] {
         const char* answer = has_whole(id) ? "CCL" : receiving_.is_channel_in_use() ? "NR" : "RR";
         agenda_.say(station_.command_to(asked.from, answer, asked.arguments));
       }});
}

void fetching::hear(const premessage& heard) {
  const auto names = names_in_list(heard.arguments.back());
  const bool lists_us = lists_station(names, station_.rules.callsign);
  const auto& id = heard.arguments.front();
  if (heard.from.empty() || host_.options().integer("pull_tries") == 0) {
    return;
  }
  if (heard.type == "PEND" && has_whole(id) && lists_us && is_plain_id(id)) {
    agenda_.add("have/" + upper(id), {.act = [this, id, holder = heard.from] {
                  agenda_.say(station_.command_to(holder, "CCL", {id}));
                }});
  } else if (const auto* item = mail_.find(id); heard.type == "PEND" && item != nullptr) {
    plan(*item, {}, true);
  } else if (heard.type == "CALLS" && lists_us &&
             (!last_query_ ||
              host_.now() - *last_query_ >= host_.options().time("announce_wait"))) {
    last_query_ = host_.now();
    agenda_.add("query", {.urgency = 3, .act = [this, holder = heard.from] {
                            agenda_.say(station_.command_to(holder, "SAAM", {}),
                                        station_.query_for_mail());
                          }});
  }
}

}  // namespace hambridge::saamfram
