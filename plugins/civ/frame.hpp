#pragma once

#include <functional>
#include <initializer_list>

#include "hambridge/hex.hpp"
#include "hambridge/time.hpp"

namespace hambridge::civ {

inline constexpr std::uint8_t broadcast = 0x00;
inline constexpr std::uint8_t first_controller = 0xE0;
inline constexpr std::string_view verdict_done = "\xFB";
inline constexpr std::string_view verdict_refused = "\xFA";
inline constexpr std::size_t max_frame_size = 1024;

std::string bytes_of(std::initializer_list<int> values);

/// FE FE `to` `from` `body` FD. The body is the command, its sub-command and its data.
struct frame {
  std::uint8_t to = 0;
  std::uint8_t from = 0;
  std::string body{};

  friend bool operator==(const frame&, const frame&) = default;
};

std::string encode_frame(const frame& what);

class frame_parser {
 public:
  struct handlers {
    std::function<void(const frame&)> on_frame;
    std::function<void()> on_jam = [] {};
    /// Gets "scope_frames", "stray_bytes" or "broken_frames".
    std::function<void(std::string_view reason)> on_skipped = [](std::string_view /*reason*/) {};
  };

  explicit frame_parser(handlers given) : to_(std::move(given)) {}

  void feed(std::string_view bytes, time_point now);
  void reset() { at_ = place::between; }

 private:
  enum class place : std::uint8_t { between, jam, first_preamble, preamble, inside, scope };

  void take(char byte);
  void give_up();

  handlers to_;
  place at_ = place::between;
  std::string held_;
  time_point last_byte_;
};

/// DV data travels with FA to FF written as FF 0A to FF 0F.
std::string escape_dv(std::string_view data);
std::optional<std::string> unescape_dv(std::string_view field);

}  // namespace hambridge::civ
