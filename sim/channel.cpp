#include "channel.hpp"

#include <utility>

#include <algorithm>
#include <cmath>

namespace hambridge::sim {
namespace {

constexpr std::size_t first_fade_characters = 40;
constexpr std::size_t longest_transmission = std::size_t{1} << 20;

}  // namespace

int channel::join(listener callbacks) {
  stations_.emplace(++last_station_, member{.callbacks = std::move(callbacks)});
  return last_station_;
}

void channel::transmit(int station, std::string_view bytes, time_point now) {
  if (is_quiet()) {
    carried_to_ = now;
  }
  auto& text = stations_.at(station).text;
  text.append(bytes.substr(0, longest_transmission - text.size()));
}

bool channel::is_quiet() const {
  return std::ranges::all_of(stations_, [](const auto& each) { return each.second.text.empty(); });
}

bool channel::is_busy_for(int station, time_point now) const {
  const member& own = stations_.at(station);
  return (now < own.fade_start || now >= own.fade_end) &&
         std::ranges::any_of(stations_, [&](const auto& each) {
           return each.first != station && each.second.sent > 0;
         });
}

void channel::step(time_point now) {
  const auto character_time = std::chrono::duration_cast<boot_clock::duration>(
      std::chrono::duration<double>(1 / settings_.characters_per_second));
  const auto is_sending = [](const auto& each) {
    return each.second.sent < each.second.text.size();
  };
  while (carried_to_ + character_time <= now && std::ranges::any_of(stations_, is_sending)) {
    carried_to_ += character_time;
    carry_one_character();
  }
  for (auto& [number, each] : stations_) {
    if (!each.heard.empty()) {
      each.callbacks.on_hear(std::exchange(each.heard, {}));
    }
    if (!each.text.empty() && each.sent == each.text.size()) {
      each.sent = 0;
      each.callbacks.on_sent(std::exchange(each.text, {}), std::exchange(each.collided, false));
    }
  }
}

void channel::carry_one_character() {
  std::size_t senders = 0;
  char character = 0;
  for (const auto& [number, each] : stations_) {
    if (each.sent < each.text.size()) {
      ++senders;
      character = each.text[each.sent];
    }
  }
  const bool in_first_fade = settings_.first_fade_at &&
                             characters_sent_ >= *settings_.first_fade_at &&
                             characters_sent_ < *settings_.first_fade_at + first_fade_characters;
  characters_sent_ += senders;
  for (auto& [number, each] : stations_) {
    if (each.sent < each.text.size()) {
      ++each.sent;
      each.collided = each.collided || senders > 1;
    } else if (!is_faded(each) && !in_first_fade) {
      receive(each, senders > 1 ? garbage() : character);
    }
  }
}

// Mostly a wrong character; with a variable-length code, sometimes none or two.
void channel::receive(member& at, char character) {
  if (settings_.error_rate == 0 || uniform() >= settings_.error_rate) {
    at.heard += character;
    return;
  }
  const double kind = uniform();
  if (kind > 0.1) {
    at.heard += garbage();
  }
  if (kind > 0.9) {
    at.heard += garbage();
  }
}

bool channel::is_faded(member& at) {
  const auto random_time = [this](duration mean) {
    return std::chrono::duration_cast<duration>(-std::log(1 - uniform()) * mean);
  };
  if (settings_.fade_every > duration::zero() && carried_to_ >= at.fade_end) {
    at.fade_start = carried_to_ + random_time(settings_.fade_every);
    at.fade_end = at.fade_start + random_time(settings_.fade_length);
  }
  return carried_to_ >= at.fade_start && carried_to_ < at.fade_end;
}

char channel::garbage() {
  return static_cast<char>(' ' + random_() % 95);
}

}  // namespace hambridge::sim
