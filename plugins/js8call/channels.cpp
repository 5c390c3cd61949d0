#include "channels.hpp"

#include <algorithm>
#include <array>

#include "hambridge/text.hpp"

namespace hambridge::js8call {
namespace {

using namespace std::chrono_literals;

constexpr std::array<speed, 5> speeds{{{0, "Normal", 15s, 10, 50},
                                       {1, "Fast", 10s, 16, 80},
                                       {2, "Turbo", 6s, 32, 160},
                                       {4, "Slow", 30s, 10, 25},
                                       {8, "Ultra", 4s, 50, 250}}};

}  // namespace

const speed* speed_of(int code) {
  const auto* found = std::ranges::find(speeds, code, &speed::code);
  return found == speeds.end() ? nullptr : found;
}

result<speed> speed_named(std::string_view name) {
  const auto* found = std::ranges::find(speeds, lower(trim(name)),
                                        [](const speed& each) { return lower(each.name); });
  return found != speeds.end() ? result<speed>(*found)
                               : invalid("field 'speed' cannot be " + cite(name) + "; " +
                                         suggest(name, names_of(speeds)));
}

speed speed_heard(int code) {
  const auto* known = speed_of(code);
  return known != nullptr ? *known : speed{code, "", 30s, 50, 250};
}

bool channel_map::channel::takes(int offset, const speed& at) const {
  return speed_code == at.code && std::abs(offset - offset_hz) <= at.drift_hz;
}

std::optional<int> channel_map::assign(int offset_hz, const speed& at, const std::string& text,
                                       time_point now) {
  auto found =
      std::ranges::find_if(channels_, [&](const channel& c) { return c.takes(offset_hz, at); });
  if (found == channels_.end()) {
    if (channels_.size() >= max_channels) {
      channels_.erase(std::ranges::min_element(channels_, {}, &channel::heard));
    }
    last_number_ = last_number_ % 1'000'000 + 1;
    found = channels_.insert(channels_.end(), {last_number_, offset_hz, at.code, now, ""});
  } else if (found->text == text && now - found->heard < (at.name.empty() ? 1s : at.slot / 2)) {
    return std::nullopt;
  }
  found->offset_hz = offset_hz;
  found->heard = now;
  found->text = text;
  return found->number;
}

std::optional<int> channel_map::just_heard(int offset_hz, const speed& at, time_point now) const {
  const auto found = std::ranges::find_if(
      channels_, [&](const channel& c) { return c.takes(offset_hz, at) && now - c.heard < 1s; });
  return found == channels_.end() ? std::nullopt : std::optional(found->number);
}

}  // namespace hambridge::js8call
