#include "frame.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hambridge/hex.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::dvtext {
namespace {

using namespace std::string_view_literals;

constexpr char escape = '\xEF';
constexpr std::string_view reserved = "\x00\x0D\x11\x13\x1A$,\xE7\xEF\xFD\xFE\xFF"sv;
constexpr std::size_t longest_callsign = 16;
constexpr std::size_t check_digits = 2;
constexpr std::size_t text_kind_digits = 4;
constexpr std::size_t picture_number_digits = 2;
constexpr std::size_t caption_trailer = 4;

struct header {
  std::string_view from;
  std::string_view to;
  unsigned number;
  std::string_view body;
};

unsigned char sum(std::string_view bytes) {
  unsigned total = 0;
  for (const char byte : bytes) {
    total += static_cast<unsigned char>(byte);
  }
  return static_cast<unsigned char>(total);
}

char flip(char byte) {
  return static_cast<char>(static_cast<unsigned char>(byte) ^ 0x80U);
}

std::optional<std::string_view> take_callsign(std::string_view& rest) {
  const auto comma = rest.substr(0, longest_callsign + 1).find(',');
  const auto callsign = rest.substr(0, comma);
  if (comma == std::string_view::npos || !std::ranges::all_of(callsign, is_printable_ascii)) {
    return std::nullopt;
  }
  rest.remove_prefix(comma + 1);
  return trim(callsign, " ");
}

// Only the first commas divide: some senders leave those of the text unescaped.
decoded<header> split_header(std::string_view frame, std::size_t digits) {
  if (frame.size() < text_marker.size()) {
    return rejection::bad_header;
  }
  const auto summed_from = frame.substr(text_marker.size());
  auto rest = summed_from;
  const auto from = take_callsign(rest);
  const auto to = from ? take_callsign(rest) : std::nullopt;
  if (!from || !to || from->empty() || rest.size() < digits + check_digits ||
      !parse_unsigned(rest.substr(0, digits + check_digits), 16)) {
    return rejection::bad_header;
  }
  const auto number = parse_unsigned(rest.substr(0, digits), 16).value_or(0);
  rest.remove_prefix(digits);
  if (parse_unsigned(rest.substr(0, check_digits), 16) !=
      sum(summed_from.substr(0, summed_from.size() - rest.size()))) {
    return rejection::bad_header_check;
  }
  return header{.from = *from, .to = *to, .number = number, .body = rest.substr(check_digits)};
}

// Without the escapes and the check byte.
decoded<std::string> checked_bytes(std::string_view body) {
  std::string bytes;
  bytes.reserve(body.size());
  for (auto at = body.find(escape); at != std::string_view::npos; at = body.find(escape)) {
    if (at + 1 == body.size()) {
      return rejection::bad_text_check;
    }
    bytes.append(body.substr(0, at)).push_back(flip(body[at + 1]));
    body.remove_prefix(at + 2);
  }
  bytes.append(body);
  if (bytes.empty()) {
    return rejection::empty_text;
  }
  const auto check = static_cast<unsigned char>(bytes.back());
  bytes.pop_back();
  if (sum(bytes) != check) {
    return rejection::bad_text_check;
  }
  if (bytes.empty()) {
    return rejection::empty_text;
  }
  return bytes;
}

decoded<text_message> read_body(const header& head, std::string_view body) {
  const auto bytes = checked_bytes(body);
  if (!bytes) {
    return bytes.error();
  }
  return text_message{
      .from = std::string(head.from), .to = std::string(head.to), .text = repair_utf8(*bytes)};
}

// Eight times the size, plus the quality.
std::optional<picture_format> format_of(std::uint8_t code) {
  const int size = code / 8;
  const int quality = code % 8;
  if (size > 2 || quality > 2) {
    return std::nullopt;
  }
  return picture_format{.width = 160 << size, .height = 120 << size, .quality = 25 * (quality + 1)};
}

bool ends_like_caption(std::string_view body) {
  if (body.size() < caption_trailer || body[body.size() - caption_trailer] != ',') {
    return false;
  }
  const auto number = body.substr(body.size() - caption_trailer + 1, picture_number_digits);
  return parse_unsigned(number, 16) && sum(number) == static_cast<unsigned char>(body.back());
}

}  // namespace

std::string encode_text(const text_message& message) {
  const auto summed = fmt::format("{},{},0011", message.from, message.to);
  auto frame = fmt::format("{}{}{:02X}", text_marker, summed, sum(summed));
  for (const char byte : message.text + static_cast<char>(sum(message.text))) {
    if (reserved.find(byte) == std::string_view::npos) {
      frame += byte;
    } else {
      frame += {escape, flip(byte)};
    }
  }
  return frame.append("\r\0"sv);
}

decoded<text_message> decode_text_frame(std::string_view frame) {
  const auto head = split_header(frame, text_kind_digits);
  if (!head) {
    return head.error();
  }
  return read_body(*head, head->body);
}

decoded<text_message> decode_with_bare_cr(std::string_view frame) {
  const auto head = split_header(frame, text_kind_digits);
  if (!head) {
    return head.error();
  }
  return read_body(*head, std::string(head->body) + '\r');
}

std::optional<caption> decode_caption(std::string_view frame) {
  if (!ends_like_caption(frame)) {
    return std::nullopt;
  }
  const auto trailer = frame.substr(frame.size() - caption_trailer);
  auto message = decode_text_frame(frame.substr(0, frame.size() - caption_trailer));
  if (!message) {
    return std::nullopt;
  }
  return caption{
      .message = std::move(*message),
      .number = parse_unsigned(trailer.substr(1, picture_number_digits), 16).value_or(0)};
}

decoded<picture_tile> decode_picture_frame(std::string_view frame) {
  constexpr std::size_t before_tile = 3;
  constexpr std::size_t longest_tile = 1024;
  const auto head = split_header(frame, picture_number_digits);
  if (!head) {
    return head.error();
  }
  const auto bytes = checked_bytes(head->body);
  if (!bytes || bytes->size() <= before_tile || bytes->size() > before_tile + longest_tile) {
    return rejection::bad_picture;
  }
  const auto format = format_of(byte_at(*bytes, 0));
  const int column = byte_at(*bytes, 1);
  const int row = byte_at(*bytes, 2);
  auto data = checked_tile(std::string_view(*bytes).substr(before_tile));
  if (!format || column >= format->columns() || row >= format->rows() || !data) {
    return rejection::bad_picture;
  }
  const int index = row * format->columns() + column;
  return picture_tile{.from = std::string(head->from),
                      .to = std::string(head->to),
                      .number = head->number,
                      .format = *format,
                      .index = static_cast<std::size_t>(index),
                      .data = std::move(*data)};
}

}  // namespace hambridge::dvtext
