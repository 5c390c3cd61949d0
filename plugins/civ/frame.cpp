#include "frame.hpp"

#include <algorithm>
#include <utility>

namespace hambridge::civ {
namespace {

constexpr char start_byte = '\xFE';
constexpr char end_byte = '\xFD';
constexpr char jam_byte = '\xFC';
constexpr char escape_byte = '\xFF';
constexpr duration frame_patience{500};

}  // namespace

std::string bytes_of(std::initializer_list<int> values) {
  return {values.begin(), values.end()};
}

std::string encode_frame(const frame& what) {
  return bytes_of({0xFE, 0xFE, what.to, what.from}) + what.body + end_byte;
}

void frame_parser::feed(std::string_view bytes, time_point now) {
  if (now - std::exchange(last_byte_, now) > frame_patience) {
    give_up();
  }
  while (!bytes.empty()) {
    if (at_ == place::scope) {
      const auto* const end = std::ranges::find_if(bytes, [](char byte) {
        return byte == start_byte || byte == end_byte || byte == jam_byte;
      });
      bytes = {end, bytes.end()};
    }
    if (!bytes.empty()) {
      take(bytes.front());
      bytes.remove_prefix(1);
    }
  }
}

void frame_parser::give_up() {
  if (std::exchange(at_, place::between) == place::inside) {
    to_.on_skipped("broken_frames");
  }
}

void frame_parser::take(char byte) {
  if (byte == jam_byte) {
    if (std::exchange(at_, place::jam) != place::jam) {
      to_.on_jam();
    }
  } else if (byte == start_byte) {
    const bool is_second = at_ == place::first_preamble || at_ == place::preamble;
    give_up();
    at_ = is_second ? place::preamble : place::first_preamble;
    held_.clear();
  } else if (at_ == place::scope) {
    at_ = place::between;
  } else if (at_ != place::preamble && at_ != place::inside) {
    at_ = place::between;
    to_.on_skipped("stray_bytes");
  } else if (byte == end_byte && held_.size() >= 3) {
    at_ = place::between;
    to_.on_frame({.to = byte_at(held_, 0), .from = byte_at(held_, 1), .body = held_.substr(2)});
  } else if (byte == end_byte || held_.size() >= max_frame_size) {
    at_ = place::inside;
    give_up();
  } else {
    held_ += byte;
    const bool is_scope = held_.size() == 4 && held_[2] == '\x27' && held_[3] == 0;
    at_ = is_scope ? place::scope : place::inside;
    if (is_scope) {
      to_.on_skipped("scope_frames");
    }
  }
}

std::string escape_dv(std::string_view data) {
  std::string field;
  for (std::size_t at = 0; at < data.size(); ++at) {
    const int byte = byte_at(data, at);
    field += byte >= 0xFA ? bytes_of({0xFF, byte & 0x0F}) : bytes_of({byte});
  }
  return field;
}

std::optional<std::string> unescape_dv(std::string_view field) {
  std::string data;
  for (std::size_t at = 0; at < field.size(); ++at) {
    if (field[at] != escape_byte) {
      data += field[at];
      continue;
    }
    const int code = ++at < field.size() ? byte_at(field, at) : 0;
    if (code < 0x0A || code > 0x0F) {
      return std::nullopt;
    }
    data += static_cast<char>(0xF0 | code);
  }
  return data;
}

}  // namespace hambridge::civ
