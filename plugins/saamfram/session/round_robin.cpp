#include "session/round_robin.hpp"

#include <fmt/format.h>

namespace hambridge::saamfram {
namespace {

// "Nothing received" may be one long fade, or a failed checksum, and must not weigh more than this.
constexpr std::size_t most_losses_at_once = 3;

}  // namespace

round_robin::round_robin(plan given, loss_estimate& link)
    : plan_(std::move(given)), link_(link), times_sent_(plan_.pieces.size()) {}

round_robin::step round_robin::begin() {
  std::string text = fmt::format(" {}: {}  BOS {}", plan_.from, plan_.group, plan_.pre_message);
  auto order = sending_order(plan_.pieces.size() - (plan_.format == wire_format::js8 ? 1 : 0),
                             plan_.repeat_first, plan_.copies);
  if (plan_.format == wire_format::js8) {
    order.push_back(plan_.pieces.size() - 1);
  }
  for (const auto index : order) {
    text += tagged(plan_.pieces, index, plan_.format);
    ++times_sent_[index];
    outstanding_[static_cast<int>(index)] = 0;
  }
  text += fmt::format("{} {} ", plan_.format == wire_format::js8 ? "/E" : "EOM", plan_.from);
  // The first in the list answers unasked, even if it did so in an earlier session.
  return {.kind = step_kind::first_send,
          .text = std::move(text),
          .awaits_reply = is_station(plan_.recipients.front())};
}

round_robin::step round_robin::begin_with(const index_set& wanted) {
  return resend(wanted);
}

bool round_robin::is_answer(const command& heard) const {
  if (turn_ >= plan_.recipients.size() || gave_up_ || !heard.is_from(plan_.recipients[turn_])) {
    return false;
  }
  // With noise behind it, N0AA must not be taken for N0AAA.
  const bool fits_another = std::ranges::any_of(plan_.recipients, [&](const std::string& other) {
    return station_of(other).size() > station_of(plan_.recipients[turn_]).size() &&
           heard.is_from(other);
  });
  // A list of fragments is worth acting on even if noise has changed our callsign.
  const bool is_list = heard.name == "KCAN" && heard.arguments.at(0).starts_with("(F");
  return !fits_another && (heard.to.empty() || heard.is_to(plan_.from) ||
                           heard.is_to_author_of(plan_.id) || is_list);
}

std::optional<round_robin::step> round_robin::hear(const command& heard) {
  if (!is_answer(heard)) {
    return std::nullopt;
  }
  const std::string& station = plan_.recipients[turn_];
  if (heard.name == "ACK" && !plan_.acked.contains(station)) {
    learn_from({});
    plan_.acked.insert(station);
  }
  const auto missing = heard.name == "KCAN" ? decode_kcan(heard.arguments.at(0),
                                                          static_cast<int>(plan_.pieces.size()))
                                            : std::nullopt;
  if (heard.name == "ACK" || heard.name == "ABORT" || (missing && plan_.acked.contains(station))) {
    return next_recipient();
  }
  if (!missing) {
    return std::nullopt;
  }
  learn_from(*missing);
  timeouts_ = 0;
  if (resends_++ >= plan_.tries) {
    gave_up_ = true;
    return say(step_kind::abort, "ABORT", station);
  }
  return resend(*missing);
}

round_robin::step round_robin::go_on() {
  if (turn_ >= plan_.recipients.size() || gave_up_ || !is_station(plan_.recipients[turn_]) ||
      plan_.acked.contains(plan_.recipients[turn_]) || ++timeouts_ >= plan_.tries) {
    return next_recipient();
  }
  return poll();
}

round_robin::step round_robin::abort() {
  turn_ = plan_.recipients.size();
  return say(step_kind::abort, "ABORT", plan_.group);
}

round_robin::step round_robin::next_recipient() {
  resends_ = timeouts_ = 0;
  gave_up_ = false;
  while (++turn_ < plan_.recipients.size()) {
    if (is_station(plan_.recipients[turn_]) && !plan_.acked.contains(plan_.recipients[turn_])) {
      for (int index = 0; index < std::ssize(plan_.pieces); ++index) {
        outstanding_[index] = 0;
      }
      return poll();
    }
  }
  // Always: without it Saam-Mail mixes this message's fragments with the next one's.
  return say(step_kind::end, "EOS", plan_.group);
}

round_robin::step round_robin::poll() {
  return say(step_kind::poll, "ACK?", plan_.recipients[turn_]);
}

round_robin::step round_robin::resend(index_set missing) {
  const bool is_js8 = plan_.format == wire_format::js8;
  // Saam-Mail keeps a JS8 fragment only when another follows it.
  if (is_js8 && !plan_.pieces.back().empty()) {
    missing.insert(static_cast<int>(plan_.pieces.size()) - 1);
  }
  std::string text = (is_js8 ? "" : plan_.from + ": ") + plan_.recipients[turn_] + " ";
  for (const int index : missing) {
    text += tagged(plan_.pieces, static_cast<std::size_t>(index), plan_.format);
    ++times_sent_[static_cast<std::size_t>(index)];
  }
  text += fmt::format("{} {} ", is_js8 ? "/E" : "", plan_.from);
  return {.kind = step_kind::resend,
          .text = std::move(text),
          .awaits_reply = true,
          .fragments = std::move(missing)};
}

round_robin::step round_robin::say(step_kind kind, const char* name, const std::string& to) const {
  return {.kind = kind,
          .text = encode_command({.name = name, .from = plan_.from, .to = to}, plan_.format),
          .awaits_reply = kind == step_kind::poll};
}

void round_robin::learn_from(const index_set& missing) {
  const bool has_nothing = missing.size() == plan_.pieces.size();
  std::size_t seen = 0;
  for (const auto& [index, sent_before] : std::exchange(outstanding_, {})) {
    const auto at = static_cast<std::size_t>(index);
    if (times_sent_[at] > sent_before && (!has_nothing || ++seen <= most_losses_at_once)) {
      link_.observe_answer(plan_.pieces[at].size(), sent_before, times_sent_[at] - sent_before,
                           !missing.contains(index));
    }
  }
  for (const int index : missing) {
    outstanding_[index] = times_sent_[static_cast<std::size_t>(index)];
  }
}

std::string_view round_robin::status_of(const std::string& recipient) const {
  const auto place = static_cast<std::size_t>(std::ranges::find(plan_.recipients, recipient) -
                                              plan_.recipients.begin());
  if (plan_.acked.contains(recipient)) {
    return "acked";
  }
  return place < turn_ ? "unacked" : place == turn_ ? "polling" : "waiting";
}

std::vector<std::string> round_robin::stations(bool acked) const {
  std::vector<std::string> found;
  std::ranges::copy_if(plan_.recipients, std::back_inserter(found), [&](const std::string& each) {
    return is_station(each) && plan_.acked.contains(each) == acked;
  });
  return found;
}

}  // namespace hambridge::saamfram
