#include "channel.hpp"

#include <utility>

#include <algorithm>
#include <cmath>

namespace hambridge::sim {
namespace {

constexpr std::size_t first_fade_characters = 40;
constexpr std::size_t longest_transmission = std::size_t{1} << 20;

}  // namespace

int channel::join(listener callbacks, int place) {
  stations_.emplace(++last_station_, member{.callbacks = std::move(callbacks), .place = place});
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
           return each.first != station && each.second.sent > 0 &&
                  std::abs(each.second.place - own.place) <= 1;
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
  std::vector<std::pair<int, char>> on_air;  // Where each comes from.
  for (const auto& [number, each] : stations_) {
    if (each.sent < each.text.size()) {
      on_air.emplace_back(each.place, each.text[each.sent]);
    }
  }
  const auto at = std::exchange(characters_sent_, characters_sent_ + on_air.size());
  const bool in_first_fade = settings_.first_fade_at && at >= *settings_.first_fade_at &&
                             at < *settings_.first_fade_at + first_fade_characters;
  for (auto& [number, each] : stations_) {
    const auto is_near = [&, &each = each](const auto& sent) {
      return std::abs(sent.first - each.place) <= 1;
    };
    const auto signals = std::ranges::count_if(on_air, is_near);
    const bool in_gap = std::ranges::any_of(settings_.gaps, [&, number = number](const auto& gap) {
      return gap.station == number && at >= gap.from && at < gap.to;
    });
    if (each.sent < each.text.size()) {
      ++each.sent;
      each.collided = each.collided || signals > 1;
    } else if (!is_faded(each) && !in_first_fade && !in_gap && signals > 0) {
      receive(each, signals > 1 ? garbage() : std::ranges::find_if(on_air, is_near)->second);
    }
  }
}

void channel::receive(member& at, char character) {
  if (settings_.error_rate == 0 || uniform() >= settings_.error_rate) {
    at.heard += character;
    return;
  }
  const double kind = uniform();
  if (kind > settings_.slip_share / 2) {
    at.heard += garbage();
  }
  if (kind > 1 - settings_.slip_share / 2) {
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
