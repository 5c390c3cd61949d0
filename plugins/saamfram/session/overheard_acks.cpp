#include "session/overheard_acks.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::size_t short_command = 30;
// A session that we lost track of longer ago than this has ended long since.
constexpr std::chrono::minutes longest_session{15};

}  // namespace

void overheard_acks::session::prompt(const std::string& station, time_point began, time_point now,
                                     const timing& times) {
  is_followed = is_followed && began <= next_by;
  has_missed_answer = has_missed_answer || !prompted.empty() || began > next_by;
  prompted = station;
  last_heard = now;
  next_by = now + times.patience + times.turnaround + times.silence;
}

void overheard_acks::hear(const fragments_sent& sent, time_point began, time_point now,
                          const timing& times) {
  if (sent.sender.empty()) {
    return;
  }
  if (!sessions_.contains(station_of(sent.sender)) && sessions_.size() >= max_senders) {
    sessions_.erase(std::ranges::min_element(
        sessions_, {}, [](const auto& each) { return each.second.last_heard; }));
  }
  const auto [found, is_new] = sessions_.try_emplace(station_of(sent.sender));
  session& now_on = found->second;
  if (is_new || now_on.has_ended || now_on.id != sent.id) {
    auto answers_from = now_on.answers_from;
    if (!is_new && !now_on.has_ended && began - now_on.last_heard < longest_session) {
      answers_from = began + times.memory;
    } else if (now_on.has_missed_answer) {
      answers_from = std::max(answers_from, now_on.last_heard + times.memory);
    }
    now_on = {.id = sent.id, .next_by = began, .answers_from = answers_from};
  }
  now_on.prompt(sent.prompted, began, now, times);
  now_on.is_followed = (now_on.is_followed || sent.prove_id) && !sent.id.empty();
}

std::optional<overheard_acks::fragments_sent> overheard_acks::hear(const command& heard,
                                                                   time_point now,
                                                                   const timing& times) {
  const auto began = now - times.airtime(short_command) - times.pause;
  std::vector<fragments_sent> meanings;
  for (auto& [sender, each] : sessions_) {
    if (each.has_ended) {
      continue;
    }
    if (heard.is_from(sender) && (heard.name == "ACK?" || heard.name == "EOS")) {
      each.prompt(heard.name == "ACK?" ? heard.to : "", began, now, times);
      each.has_ended = heard.name == "EOS";
    } else if ((heard.name == "ACK" || heard.name == "KCAN") && !each.prompted.empty() &&
               heard.is_from(each.prompted) &&
               (heard.is_to(sender) || heard.is_to_author_of(each.id)) &&
               began <= each.last_heard + times.patience) {
      if (heard.name == "ACK" && each.is_followed && now >= each.answers_from) {
        meanings.push_back({.sender = sender, .id = each.id});
      }
      each.prompted.clear();
      each.last_heard = now;
      each.next_by = now + times.overhead + 2 * times.turnaround + 2 * times.silence;
    }
  }
  return meanings.size() == 1 ? std::optional(meanings.front()) : std::nullopt;
}

}  // namespace hambridge::saamfram
