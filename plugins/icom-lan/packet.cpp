#include "packet.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "hambridge/hex.hpp"
#include "hambridge/text.hpp"

namespace hambridge::icom_lan {
namespace {

constexpr number_field type_field{0x04, 2, false};
constexpr number_field sequence_field{0x06, 2, false};
constexpr number_field sender_field{0x08, 4};
constexpr number_field receiver_field{0x0C, 4};
constexpr number_field block_length{0x10, 4};
constexpr number_field role_field{0x14};
constexpr number_field kind_field{0x15};
constexpr number_field request_number{0x16, 2};
constexpr number_field token_request_field{0x1A, 2};
constexpr number_field token_field{0x1C, 4};
constexpr text_field radio_id_field{0x20, 16};
constexpr number_field result_field{0x30, 4};
constexpr number_field record_count{0x40, 2};
constexpr std::size_t first_record = 0x42;
constexpr std::size_t record_size = 0x66;
constexpr text_field record_id{0x00, 16};
constexpr text_field record_name{0x10, 32};
constexpr number_field record_address{0x52};
constexpr std::size_t civ_header_size = 0x15;

// For the characters from 0x20 to 0x7E.
constexpr std::string_view substitutes =
    R"table(G]LBf #FNWE=gv`Ab9Y-h~|e}I)rsx!nZ^J>q,*T<:cOCu'y[5pHkVo42l0am{/Kd8+.P@?U37%w$&tj(SMi"\D16X;zQ_R)table";

std::uint16_t word(std::uint32_t value) {
  return static_cast<std::uint16_t>(value);
}

}  // namespace

std::uint32_t number_field::get(std::string_view packet) const {
  std::uint32_t value = 0;
  for (std::size_t index = 0; index < size; ++index) {
    value = value << 8U | byte_at(packet, offset + (big_endian ? index : size - 1 - index));
  }
  return value;
}

void number_field::set(std::string& packet, std::uint32_t value) const {
  for (std::size_t index = 0; index < size; ++index, value >>= 8U) {
    packet.at(offset + (big_endian ? size - 1 - index : index)) = static_cast<char>(value);
  }
}

std::string text_field::bytes(std::string_view packet) const {
  return std::string(packet.substr(offset, size));
}

std::string text_field::get(std::string_view packet) const {
  const auto whole = bytes(packet);
  return whole.substr(0, whole.find('\0'));
}

void text_field::set(std::string& packet, std::string_view value) const {
  value = value.substr(0, size);
  packet.replace(offset, value.size(), value);
}

std::optional<header> read_header(std::string_view datagram) {
  if (datagram.size() < header_size) {
    return std::nullopt;
  }
  const auto type = type_field.get(datagram);
  if (type == 2 || type > 7) {
    return std::nullopt;
  }
  return header{.type = static_cast<packet_type>(type),
                .sequence = word(sequence_field.get(datagram)),
                .sender = sender_field.get(datagram),
                .receiver = receiver_field.get(datagram)};
}

std::string stamp(const header& head, std::string packet) {
  at::length.set(packet, static_cast<std::uint32_t>(packet.size()));
  type_field.set(packet, static_cast<std::uint32_t>(head.type));
  sequence_field.set(packet, head.sequence);
  sender_field.set(packet, head.sender);
  receiver_field.set(packet, head.receiver);
  return packet;
}

std::string ping_packet(bool is_reply, std::uint32_t stamp_ms) {
  std::string packet(ping_size, '\0');
  at::ping_is_reply.set(packet, is_reply ? 1 : 0);
  at::ping_stamp.set(packet, stamp_ms);
  return packet;
}

std::vector<std::uint16_t> wanted_numbers(std::string_view request) {
  constexpr std::size_t most = 64;
  if (request.size() == header_size) {
    return {word(sequence_field.get(request))};
  }
  std::vector<std::uint16_t> numbers;
  for (auto offset = header_size; offset + 4 <= request.size(); offset += 4) {
    const auto first = number_field{offset, 2, false}.get(request);
    const auto span = word(number_field{offset + 2, 2, false}.get(request) - first);
    for (std::uint32_t step = 0; step <= span && numbers.size() < most; ++step) {
      if (std::ranges::find(numbers, word(first + step)) == numbers.end()) {
        numbers.push_back(word(first + step));
      }
    }
  }
  return numbers;
}

std::optional<std::string> check_credential(std::string_view text) {
  if (text.size() > at::login_user.size || !std::ranges::all_of(text, is_printable_ascii)) {
    return "a radio takes at most 16 characters, all of them printable ASCII";
  }
  return std::nullopt;
}

std::string scramble(std::string_view text) {
  std::string scrambled;
  for (std::size_t index = 0; index < text.size(); ++index) {
    scrambled += substitutes.at((byte_at(text, index) + index - ' ') % substitutes.size());
  }
  return scrambled;
}

std::optional<request_block> read_block(std::string_view packet) {
  if (packet.size() < token_size) {
    return std::nullopt;
  }
  return request_block{.role = static_cast<role>(role_field.get(packet)),
                       .kind = static_cast<kind>(kind_field.get(packet)),
                       .number = word(request_number.get(packet)),
                       .token_request = word(token_request_field.get(packet)),
                       .token = token_field.get(packet),
                       .radio_id = radio_id_field.bytes(packet),
                       .result = result_field.get(packet)};
}

std::string block_packet(const request_block& block, std::size_t size) {
  std::string packet(size, '\0');
  block_length.set(packet, static_cast<std::uint32_t>(size - header_size));
  role_field.set(packet, static_cast<std::uint32_t>(block.role));
  kind_field.set(packet, static_cast<std::uint32_t>(block.kind));
  request_number.set(packet, block.number);
  token_request_field.set(packet, block.token_request);
  token_field.set(packet, block.token);
  radio_id_field.set(packet, block.radio_id);
  result_field.set(packet, block.result);
  return packet;
}

std::string login_packet(const request_block& block, const credentials& login,
                         std::string_view client_name) {
  auto packet = block_packet(block, login_size);
  at::login_user.set(packet, scramble(login.user));
  at::login_password.set(packet, scramble(login.password));
  at::login_client.set(packet, client_name);
  return packet;
}

// No audio is opened, but it must be described, and in mono: zeros crash wfserver, and a radio
// with one receiver refuses stereo as if it were busy.
std::string stream_request(request_block block, const radio_record& radio, std::string_view user,
                           port_pair local) {
  constexpr std::uint32_t pcm16_mono = 4;
  block.radio_id = radio.id;
  auto packet = block_packet(block, conninfo_size);
  at::radio_name.set(packet, radio.name);
  at::stream_user.set(packet, scramble(user));
  at::rx_enable.set(packet, 1);
  at::rx_codec.set(packet, pcm16_mono);
  at::tx_codec.set(packet, pcm16_mono);
  at::rx_rate.set(packet, 8000);
  at::tx_rate.set(packet, 8000);
  at::local_civ_port.set(packet, local.civ);
  at::local_audio_port.set(packet, local.audio);
  at::tx_buffer_ms.set(packet, 100);
  at::always_one.set(packet, 1);
  return packet;
}

std::vector<radio_record> read_capabilities(std::string_view packet) {
  std::vector<radio_record> radios;
  for (auto offset = first_record;
       offset + record_size <= packet.size() && radios.size() < record_count.get(packet);
       offset += record_size) {
    const auto record = packet.substr(offset, record_size);
    radios.push_back({.id = record_id.bytes(record),
                      .name = record_name.get(record),
                      .civ_address = static_cast<std::uint8_t>(record_address.get(record))});
  }
  return radios;
}

std::string capabilities_packet(const request_block& block, const radio_record& radio) {
  std::string record(record_size, '\0');
  record_id.set(record, radio.id);
  record_name.set(record, radio.name);
  record_address.set(record, radio.civ_address);
  auto packet = block_packet(block, first_record + record_size);
  record_count.set(packet, 1);
  return packet.replace(first_record, record_size, record);
}

std::string user_in_notice(std::string_view notice) {
  const auto name = at::user_name.get(notice);
  const auto ip = at::user_ip.get(notice);
  if (at::in_use.get(notice) != 1 || (name.empty() && ip == 0)) {
    return "";
  }
  return fmt::format("{} at {}.{}.{}.{}", cite(name), ip >> 24U, ip >> 16U & 0xFFU,
                     ip >> 8U & 0xFFU, ip & 0xFFU);
}

std::string civ_packet(std::uint8_t tag, std::uint16_t counter, std::string_view payload) {
  std::string packet(civ_header_size, '\0');
  at::civ_tag.set(packet, tag);
  at::civ_length.set(packet, static_cast<std::uint32_t>(payload.size()));
  at::civ_counter.set(packet, counter);
  return packet.append(payload);
}

std::optional<std::string_view> civ_payload(std::string_view packet, std::uint8_t tag) {
  if (packet.size() <= civ_header_size || at::civ_tag.get(packet) != tag ||
      at::civ_length.get(packet) != packet.size() - civ_header_size) {
    return std::nullopt;
  }
  return packet.substr(civ_header_size);
}

}  // namespace hambridge::icom_lan
