#pragma once

#include <functional>
#include <map>
#include <optional>
#include <random>
#include <string>
#include <vector>

#include "hambridge/time.hpp"

namespace hambridge::sim {

struct channel_settings {
  double characters_per_second = 120;
  double error_rate = 0;  ///< Of each character, at each receiver by itself.
  duration fade_every{};
  duration fade_length{2000};
  std::optional<std::size_t> first_fade_at{};  ///< A count of characters on the air.
  unsigned seed = 1;

  /// Characters of the channel, counted from 0, that the station which joined as that number loses.
  struct gap {
    int station;
    std::size_t from;
    std::size_t to;
  };
  std::vector<gap> gaps{};
  /// The share of errors that lose or add a character, half each. A variable-length code does that.
  double slip_share = 0.2;
};

/// One frequency. A station hears nothing while it transmits, and garbage while two others do.
class channel {
 public:
  struct listener {
    std::function<void(std::string_view bytes)> on_hear;
    /// Its own transmission has ended.
    std::function<void(const std::string& text, bool collided)> on_sent;
  };

  explicit channel(const channel_settings& settings)
      : settings_(settings), random_(settings.seed) {}

  /// Stations stand at places along a line, and hear those at the same place and the two next to
  /// it.
  int join(listener callbacks, int place = 0);
  void leave(int station) { stations_.erase(station); }
  void transmit(int station, std::string_view bytes, time_point now);
  /// Carries the characters that are due.
  void step(time_point now);

  [[nodiscard]] bool is_quiet() const;
  /// Whether that station can hear another one transmitting.
  [[nodiscard]] bool is_busy_for(int station, time_point now) const;
  [[nodiscard]] std::size_t characters_sent() const { return characters_sent_; }

 private:
  struct member {
    listener callbacks;
    int place = 0;
    std::string text{};
    std::size_t sent = 0;
    bool collided = false;
    std::string heard{};
    time_point fade_start{};
    time_point fade_end{};
  };

  void carry_one_character();
  void receive(member& at, char character);
  bool is_faded(member& at);
  char garbage();
  // The standard distributions differ between libraries, and results must repeat.
  double uniform() { return static_cast<double>(random_() >> 11U) * 0x1p-53; }

  channel_settings settings_;
  std::mt19937_64 random_;
  std::map<int, member> stations_;
  int last_station_ = 0;
  std::size_t characters_sent_ = 0;
  time_point carried_to_;
};

}  // namespace hambridge::sim
