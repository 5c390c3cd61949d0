#include "session/inbox.hpp"

#include <algorithm>
#include <utility>

#include "codec/message_id.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

constexpr std::size_t most_names = 8;

std::vector<std::string> names_in(const burst& heard) {
  std::vector<std::string> names{heard.start.from, heard.closed_by};
  std::erase(names, "");
  return names;
}

std::string author_of(const std::string& id) {
  return base_callsign(read_id(id, wall_time(std::chrono::years(60))).author.value_or(""));
}

// Noise adds to the front of the opening callsign, and to the back of the closing one.
std::string overlap_of(const std::string& first, const std::string& last) {
  for (std::size_t start = 0; start < first.size() && first != last; ++start) {
    if (auto shared = first.substr(start);
        last.starts_with(shared) && looks_like_callsign(shared)) {
      return shared;
    }
  }
  return "";
}

bool is_signed(const burst& heard) {
  const std::string& first = heard.start.from;
  return !heard.closed_by.empty() &&
         (first.empty() || first == heard.closed_by || !overlap_of(first, heard.closed_by).empty());
}

}  // namespace

std::string inbox::reception::best_name() const {
  if (!sender.empty() || names.empty()) {
    return sender;
  }
  auto author = author_of(pieces.start().id);
  if (const auto found = std::ranges::find(names, author, base_callsign); found != names.end()) {
    return *found;
  }
  for (const auto& first : names) {
    if (!author.empty() && (first.starts_with(author) || first.ends_with(author))) {
      return author;
    }
    for (const auto& last : names) {
      if (auto shared = overlap_of(first, last); !shared.empty()) {
        return shared;
      }
    }
  }
  return *names.begin();
}

inbox::outcome inbox::hear(const burst& heard, int channel, moment at) {
  outcome out;
  const bool is_lone_noise =
      heard.fragments.empty() && !heard.start.begins_session && names_in(heard).empty();
  if (is_lone_noise) {
    return out;
  }
  reception& held = reception_for(heard, channel, at);
  note_names(held, names_in(heard));
  const bool is_first_send = !held.first_send_over && (heard.start.to.empty() ||
                                                       heard.start.begins_session || heard.has_eom);
  const bool is_resend_to_us = !heard.has_eom && (is_same_station(heard.start.to, callsign_) ||
                                                  (held.our_turn && heard.start.to.empty()));

  auto first_recipient = held.pieces.start().first_recipient();
  if (at.now - held.heard > at.memory) {
    doubt(held, at);
  }
  if (held.complete) {
    const auto match = held.pieces.compare(heard.fragments);
    if (match.unknown > 0 && match.agreeing == 0) {
      doubt(held, at);
    }
    held.heard = match.agreeing > 0 ? at.now : held.heard;
  }
  if (!held.complete) {
    held.heard = at.now;
    held.pieces.add(heard.fragments);
    out.mended = held.pieces.add_damaged(damaged_copies_in(heard.unsound, held.pieces.total()));
    recall_into(held);
    first_recipient = held.pieces.start().first_recipient();
    try_to_complete(held, out);
    held.is_for_us = held.is_for_us || (held.complete && is_resend_to_us && !held.is_silent);
  }
  if ((!heard.fragments.empty() || out.mended > 0) && is_signed(heard)) {
    held.signed_by = heard.closed_by;
  }
  held.first_send_over = held.first_send_over || heard.closed;
  held.ended = false;

  // Only at a transmission's end mark: silence may be a fade, with the sender still talking.
  const bool is_first_recipient = is_first_send && is_same_station(first_recipient, callsign_);
  const auto name = held.best_name();
  if (heard.closed && !name.empty() && !held.is_silent && (is_first_recipient || is_resend_to_us)) {
    out.reply = answer(&held, name, at);
  }
  out.sent = {.sender = name,
              .id = held.pieces.start().id,
              .prompted = !heard.closed   ? ""
                          : is_first_send ? first_recipient
                                          : heard.start.to,
              .prove_id = out.delivered || heard.start.begins_session ||
                          std::ranges::count(heard.fragments, 0, &fragment::index) > 0};
  report(held, out);
  return out;
}

inbox::reception& inbox::reception_for(const burst& heard, int channel, moment at) {
  std::erase_if(receptions_,
                [&](const reception& each) { return at.now - each.heard > keep_time; });
  const auto names = names_in(heard);
  reception* held = nullptr;
  for (const auto& name : names) {
    held = held != nullptr ? held : find_by_name(name);
  }
  // With the callsign lost or spoilt, it may go on from what was last heard on this channel.
  const auto latest = std::ranges::find(receptions_, channel, &reception::channel);
  if (latest != receptions_.end() && at.now - latest->heard <= at.memory && !latest->ended &&
      !heard.start.begins_session) {
    const bool is_certain = names.size() == 2 && names[0] == names[1];
    if (latest->sender.empty() ? held == nullptr || held->ended || held->first_send_over
                               : held == nullptr && !is_certain) {
      held = is_other_message(*latest, heard) ? held : &*latest;
    }
  }
  if (held == nullptr) {
    return begin_reception(channel, at);
  }

  const auto place =
      std::ranges::find_if(receptions_, [&](const reception& each) { return &each == held; });
  const bool is_first_send =
      heard.start.begins_session || held->ended || (heard.has_eom && held->first_send_over);
  if (!is_first_send && !is_other_message(*held, heard)) {
    receptions_.splice(receptions_.begin(), receptions_, place);
    held->channel = channel;
    return *held;
  }
  // A new session. What we hold counts only if the id shows it to be the same message again.
  assembly fresh(format_);
  fresh.add(heard.fragments);
  const bool is_same = !fresh.is_full() && !fresh.start().id.empty() &&
                       fresh.start().id == held->pieces.start().id &&
                       !is_other_message(*held, heard);
  assembly earlier = std::move(held->pieces);
  if (std::ranges::any_of(names, [&](const auto& name) { return held->names.contains(name); })) {
    receptions_.erase(place);
  } else {
    held->pieces = earlier;
  }
  reception& begun = begin_reception(channel, at);
  if (is_same) {
    begun.pieces = std::move(earlier);
  }
  return begun;
}

// One conflict may be a misnumbered fragment.
bool inbox::is_other_message(const reception& held, const burst& heard) {
  const auto match = held.pieces.compare(heard.fragments);
  // So may a first fragment with another total; but what we hold may also be out of date.
  const bool restarts = match.conflicting > 0 && heard.fragments.front().index == 0 &&
                        heard.fragments.size() == match.conflicting;
  return match.starts_differently || restarts ||
         (match.conflicting >= 2 && match.conflicting * 2 > heard.fragments.size());
}

inbox::reception& inbox::begin_reception(int channel, moment at) {
  if (receptions_.size() >= max_receptions) {
    receptions_.pop_back();
  }
  return receptions_.emplace_front(
      reception{.pieces = assembly(format_), .channel = channel, .since = at.now});
}

inbox::reception* inbox::find_by_name(const std::string& name) {
  const auto found = std::ranges::find_if(receptions_, [&](const reception& each) {
    return each.sender.empty() ? each.names.contains(name) : is_same_station(each.sender, name);
  });
  return found == receptions_.end() ? nullptr : &*found;
}

void inbox::note_names(reception& of, const std::vector<std::string>& names) {
  for (const auto& name : names) {
    if (of.sender.empty() && of.names.contains(name)) {
      of.sender = name;
    } else if (of.names.size() < most_names) {
      of.names.insert(name);
    }
  }
}

void inbox::doubt(reception& held, moment at) {
  held.since = at.now;
  held.has_recalled = false;
  held.complete.reset();
  held.signed_by.clear();
  held.is_for_us = false;
  held.pieces.forget_id();
}

void inbox::try_to_complete(reception& held, outcome& out) const {
  if (!held.pieces.is_full()) {
    return;
  }
  const auto body = held.pieces.verified_body();
  auto content =
      body ? decode_body(*body) : failure{"bad_message_check", "a message failed its checksum"};
  if (!content) {
    out.rejected =
        body ? failure{"bad_message", "a message cannot be read: " + content.error().message}
             : content.error();
    held.pieces.discard_suspects();
    return;
  }
  held.is_for_us = lists_station(content->recipients, callsign_);
  held.complete = *content;
  out.delivered =
      delivery{.from = held.best_name(), .content = std::move(*content), .body = body.value_or("")};
}

inbox::outcome inbox::hear(const command& heard, int channel, moment at) {
  outcome out;
  const bool is_end =
      heard.name == "EOS" ||
      (heard.name == "ABORT" && (heard.to.starts_with('@') || heard.is_to(callsign_)));
  if (heard.name != "ACK?" && !is_end) {
    return out;
  }
  const auto known = std::ranges::find_if(receptions_, [&](const reception& each) {
    return !each.sender.empty() && heard.is_from(each.sender);
  });
  const std::string sender = known == receptions_.end() ? heard.from : known->sender;
  reception* held = find_for_poll(sender, channel, at);
  if (held != nullptr) {
    const bool is_to_us = !is_end && heard.is_to(callsign_);
    if (at.now - held->heard > at.memory || held->ended ||
        (is_to_us && held->complete && !held->is_for_us)) {
      doubt(*held, at);
    }
    held->heard = at.now;
    held->first_send_over = true;
    held->ended = is_end;
    held->our_turn = false;
  }
  if (!is_end && heard.is_to(callsign_)) {
    out.reply = answer(held, sender, at);
    if (held != nullptr) {
      report(*held, out);
    }
  }
  return out;
}

// Fragments whose sender's callsign was lost belong to whoever polls next.
inbox::reception* inbox::find_for_poll(const std::string& sender, int channel, moment at) {
  const auto latest = std::ranges::find(receptions_, channel, &reception::channel);
  if (latest == receptions_.end() || !latest->sender.empty() ||
      at.now - latest->heard > at.memory ||
      (latest->pieces.empty() && !latest->names.contains(sender))) {
    auto* named = find_by_name(sender);
    if (named != nullptr) {
      note_names(*named, {sender});
    }
    return named;
  }
  if (const auto& whole = latest->complete;
      whole && !latest->names.contains(sender) && author_of(whole->id) != base_callsign(sender)) {
    doubt(*latest, at);
  }
  note_names(*latest, {sender});
  return &*latest;
}

command inbox::answer(reception* held, const std::string& sender, moment at) const {
  command reply{.name = "ACK", .from = callsign_, .to = sender};
  // Where two stations overlap, one's callsign may be followed by the other's whole message.
  if (held != nullptr && held->complete && !held->signed_by.starts_with(sender) &&
      author_of(held->complete->id) != base_callsign(sender)) {
    doubt(*held, at);
  }
  if (held != nullptr) {
    held->our_turn = !held->complete;
  }
  if (held == nullptr || !held->complete) {
    reply.name = "KCAN";
    reply.arguments = {held == nullptr
                           ? encode_kcan({}, 0, format_)
                           : encode_kcan(held->pieces.held(), held->pieces.total(), format_)};
  }
  return reply;
}

void inbox::recall_into(reception& held) const {
  const auto id = held.pieces.start().id;
  if (id.empty() || held.pieces.is_full() || std::exchange(held.has_recalled, true)) {
    return;
  }
  if (const auto earlier = recall_(id); held.pieces.compare(earlier).conflicting == 0) {
    held.pieces.add(earlier);
  }
}

void inbox::report(const reception& held, outcome& out) {
  if (!held.complete) {
    out.held = holding{held.best_name(), held.pieces, held.since, held.our_turn};
  }
}

void inbox::expect_resend(const std::string& sender, assembly pieces, bool is_recipient,
                          moment at) {
  std::erase_if(receptions_,
                [&](const reception& each) { return is_same_station(each.best_name(), sender); });
  reception& held = begin_reception(0, at);
  held.pieces = std::move(pieces);
  held.sender = sender;
  held.names = {sender};
  held.first_send_over = held.has_recalled = true;
  held.our_turn = is_recipient;
  held.is_silent = !is_recipient;
  held.heard = at.now;
}

inbox::holding inbox::holding_from(const std::string& sender, moment at) {
  const auto* held = find_by_name(sender);
  return held != nullptr ? holding{sender, held->pieces, held->since}
                         : holding{sender, assembly(format_), at.now};
}

bool inbox::adopt(const std::string& sender, const assembly& whole, moment at) {
  reception taken{.pieces = whole,
                  .names = {sender},
                  .sender = sender,
                  .signed_by = sender,
                  .first_send_over = true,
                  .heard = at.now,
                  .since = at.now};
  outcome ignored;
  try_to_complete(taken, ignored);
  if (!taken.is_for_us) {
    return false;
  }
  reception* held = find_by_name(sender);
  held = held != nullptr ? held : &begin_reception(0, at);
  taken.channel = held->channel;
  *held = std::move(taken);
  return true;
}

std::string inbox::id_sent_by(const std::string& sender, moment at) const {
  const auto latest = std::ranges::find(receptions_, sender, &reception::best_name);
  const bool is_live = !sender.empty() && latest != receptions_.end() && !latest->ended &&
                       at.now - latest->heard <= at.memory;
  return is_live ? latest->pieces.start().id : "";
}

bool inbox::has_live_session(moment at) const {
  return std::ranges::any_of(receptions_, [&](const reception& each) {
    return !each.ended && !each.pieces.empty() && at.now - each.heard <= at.memory;
  });
}

}  // namespace hambridge::saamfram
