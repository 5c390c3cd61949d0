// What the holder of a message does when it is asked.

#include <algorithm>
#include <utility>

#include "hambridge/text.hpp"
#include "relay/cutting.hpp"
#include "relay/offering.hpp"

namespace hambridge::saamfram {

void offering::hear(const command& heard) {
  const auto& name = heard.name;
  const bool is_to_us = heard.is_to(station_.rules.callsign);
  const auto key = heard.arguments.empty() ? "" : upper(heard.arguments[0]);
  if (name == "RR" || name == "NR" || name == "CCL") {
    hear_readiness(heard);
  }
  if (!is_to_us && (name == "RDY?" || name == "RR" || name == "REQM" || name == "REQF")) {
    stand_down(key);
  }
  if (name == "CONF" || (!is_to_us && (name == "REQM" || name == "REQF"))) {
    agenda_.drop(fmt::format("confirm/{}/{}", key, name == "CONF" ? heard.to : heard.from));
  }
  const auto* item = mail_.find(key);
  if (!may_serve(item) || !(is_to_us || station_.is_called(heard.to))) {
    return;
  }
  if (name == "QRYM" || name == "QRYF") {
    answer_query(heard, *item);
  } else if (name == "REQM" || name == "REQF") {
    agenda_.add("serve/" + key,
                {.kind = is_to_us ? agenda::turn::answer : agenda::turn::among_others,
                 .act = [this, heard] { answer_request(heard); }});
  }
}

void offering::hear(const premessage& heard) {
  if (heard.type == "PEND") {
    agenda_.drop("list/" + upper(heard.arguments.at(0)));
    agenda_.postpone("announce/" + upper(heard.arguments.at(0)), agenda_.retry_wait(1));
  } else if (heard.type == "QMSG" && station_.is_called(heard.to)) {
    list_for(heard.arguments);
  }
}

// QMSG(for whom, priority, days, hours, minutes, how many). What is empty or 0 selects all.
void offering::list_for(const std::vector<std::string>& query) {
  constexpr unsigned most_listed = 10;
  const auto number = [&](std::size_t at) {
    return std::min(at < query.size() ? parse_unsigned(trim(query[at])).value_or(0) : 0, 100'000U);
  };
  const duration oldest =
      std::chrono::minutes((std::int64_t{number(2)} * 24 + number(3)) * 60 + number(4));
  const auto priority = query.size() > 1 ? upper(trim(query[1])) : "";
  const bool names_priority = priority == "HIGH" || priority == "NORMAL" || priority == "LOW";
  std::multimap<std::pair<int, std::int64_t>, std::string> fitting;
  for (const auto& [key, item] : mail_.items()) {
    if (lists_station(waiting_for(key), trim(query.at(0))) &&
        (!names_priority || item.urgency() == mail_item{.priority = priority}.urgency()) &&
        (oldest == duration() || mail_.age_of(item) <= oldest)) {
      fitting.emplace(std::pair(item.urgency(), item.received_ms), key);
    }
  }
  unsigned room = number(5) == 0 ? most_listed : std::min(number(5), most_listed);
  for (auto at = fitting.begin(); at != fitting.end() && room > 0; ++at, --room) {
    agenda_.add("list/" + at->second, {.urgency = at->first.first, .act = [this, key = at->second] {
                                         if (take_answer(key, "")) {
                                           announce(key, {});
                                         }
                                       }});
  }
}

bool offering::take_answer(const std::string& key, const std::string& asker) {
  bool may = false;
  mail_.change(key, [&](mail_item& item) {
    auto* recipient = item.find(asker);
    int& answers = recipient != nullptr ? recipient->answers : item.answers;
    may = answers < max_answers;
    answers += may ? 1 : 0;
  });
  if (!may) {
    host_.reject("replies_withheld", cite(key) + " has been asked for too often");
  }
  return may && mail_.find(key) != nullptr;
}

void offering::answer_query(const command& asked, const mail_item& item) {
  bool has_it = item.is_whole() && cut_for_sending(mail_.text_of(item), station_);
  if (!item.is_whole() && asked.name == "QRYF" && asked.arguments.size() > 1) {
    const auto pieces = assembly_of(mail_.text_of(item), station_.rules.format);
    const auto wanted = decode_kcan(asked.arguments[1], pieces.total());
    has_it = wanted && std::ranges::includes(pieces.held(), *wanted);
  }
  if (has_it) {
    agenda_.add(
        fmt::format("confirm/{}/{}", item.key, asked.from),
        {.kind = asked.to.starts_with('@') ? agenda::turn::among_others : agenda::turn::answer,
         .act = [this, key = item.key, id = item.id, asker = asked.from] {
           if (take_answer(key, asker)) {
             agenda_.say(station_.command_to(asker, "CONF", {id}));
           }
         }});
  }
}

void offering::answer_request(const command& asked) {
  const auto key = upper(asked.arguments.at(0));
  if (!take_answer(key, asked.from)) {
    return;
  }
  const mail_item item = *mail_.find(key);
  const bool is_for_fragments = asked.name == "REQF" && asked.arguments.size() > 2;
  const int size =
      is_for_fragments
          ? static_cast<int>(std::min(parse_unsigned(asked.arguments[1]).value_or(0), 9999U))
          : 0;
  if (!item.is_whole()) {
    if (is_for_fragments) {
      send_held_fragments(asked, item, size);
    }
    return;
  }
  const auto pieces = cut_again(mail_.text_of(item), size, station_.rules);
  const auto wanted =
      pieces ? decode_kcan(asked.arguments[2], static_cast<int>(pieces->size())) : std::nullopt;
  if (pieces && wanted) {
    send(item, asked.from, *pieces, *wanted);
  } else {
    send_whole(item, asked.from);
  }
}

void offering::send_held_fragments(const command& asked, const mail_item& partial, int size) {
  const auto held = assembly_of(mail_.text_of(partial), station_.rules.format);
  std::vector<std::string> pieces(static_cast<std::size_t>(held.total()));
  index_set only;
  const auto wanted = decode_kcan(asked.arguments[2], held.total()).value_or(index_set());
  for (const auto& each : held.total() > 0 ? held.placed() : std::vector<fragment>()) {
    pieces.at(static_cast<std::size_t>(each.index)) = each.text;
    if (wanted.contains(each.index)) {
      only.insert(each.index);
    }
  }
  if (!only.empty() && std::cmp_equal(held.fragment_size(), size)) {
    sending_.forward({.heading = {.id = partial.id},
                      .to = asked.from,
                      .pieces = std::move(pieces),
                      .only = std::move(only)});
  }
}

}  // namespace hambridge::saamfram
