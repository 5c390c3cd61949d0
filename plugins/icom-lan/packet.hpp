#pragma once

// The datagrams of Icom's network protocol. Builders leave the header to `stamp`.

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hambridge::icom_lan {

inline constexpr std::size_t header_size = 0x10;
inline constexpr std::size_t ping_size = 0x15;
inline constexpr std::size_t token_size = 0x40;
inline constexpr std::size_t status_size = 0x50;
inline constexpr std::size_t login_response_size = 0x60;
inline constexpr std::size_t login_size = 0x80;
inline constexpr std::size_t conninfo_size = 0x90;
inline constexpr std::size_t max_datagram_size = 8192;

/// A number in a packet. Both byte orders occur in one packet.
struct number_field {
  std::size_t offset = 0;
  std::size_t size = 1;
  bool big_endian = true;

  [[nodiscard]] std::uint32_t get(std::string_view packet) const;
  void set(std::string& packet, std::uint32_t value) const;
};

struct text_field {
  std::size_t offset = 0;
  std::size_t size = 0;

  /// Up to the first zero; what follows that can be garbage.
  [[nodiscard]] std::string get(std::string_view packet) const;
  [[nodiscard]] std::string bytes(std::string_view packet) const;
  void set(std::string& packet, std::string_view value) const;
};

namespace at {
inline constexpr number_field length{0x00, 4, false};
inline constexpr number_field ping_is_reply{0x10};
inline constexpr number_field ping_stamp{0x11, 4, false};
inline constexpr text_field login_user{0x40, 16};
inline constexpr text_field login_password{0x50, 16};
inline constexpr text_field login_client{0x60, 16};
inline constexpr text_field link_type{0x40, 16};
inline constexpr text_field radio_name{0x40, 32};
inline constexpr text_field stream_user{0x60, 16};
inline constexpr number_field rx_enable{0x70};
inline constexpr number_field tx_enable{0x71};
inline constexpr number_field rx_codec{0x72};
inline constexpr number_field tx_codec{0x73};
inline constexpr number_field rx_rate{0x74, 4};
inline constexpr number_field tx_rate{0x78, 4};
inline constexpr number_field local_civ_port{0x7C, 4};
inline constexpr number_field local_audio_port{0x80, 4};
inline constexpr number_field tx_buffer_ms{0x84, 4};
inline constexpr number_field always_one{0x88};
inline constexpr number_field streams_ended{0x40};
inline constexpr number_field civ_port{0x42, 2};
inline constexpr number_field audio_port{0x46, 2};
inline constexpr number_field in_use{0x60, 4, false};
inline constexpr text_field user_name{0x64, 16};
inline constexpr number_field user_ip{0x84, 4};
inline constexpr number_field civ_tag{0x10};
inline constexpr number_field civ_length{0x11, 2, false};
inline constexpr number_field civ_counter{0x13, 2};
}  // namespace at

enum class packet_type : std::uint8_t {
  data = 0,  ///< An idle, if it is the header alone.
  retransmit = 1,
  are_you_there = 3,
  i_am_here = 4,
  disconnect = 5,
  ready = 6,
  ping = 7,
};

struct header {
  packet_type type = packet_type::data;
  std::uint16_t sequence = 0;
  std::uint32_t sender = 0;
  std::uint32_t receiver = 0;
};

/// Nothing if it is too short or of an unknown type. A radio's length field cannot be trusted.
std::optional<header> read_header(std::string_view datagram);
/// Fills in the header of a packet, or makes a bare one.
std::string stamp(const header& head, std::string packet = std::string(header_size, '\0'));

std::string ping_packet(bool is_reply, std::uint32_t stamp_ms);
/// The sequence numbers that a retransmit request asks for: each once, and 64 at most.
std::vector<std::uint16_t> wanted_numbers(std::string_view request);

// The control stream

enum class role : std::uint8_t { request = 1, reply = 2, notice = 3 };
enum class kind : std::uint8_t { login, remove, confirm, stream, release, renew };

inline constexpr std::uint32_t wrong_password = 0xFFFFFFFE;
inline constexpr std::uint32_t refused = 0xFFFFFFFF;

struct request_block {
  icom_lan::role role = role::request;
  icom_lan::kind kind = kind::login;
  std::uint16_t number = 0;
  std::uint16_t token_request = 0;
  std::uint32_t token = 0;
  std::string radio_id{};
  std::uint32_t result = 0;
};

struct radio_record {
  std::string id;
  std::string name;
  std::uint8_t civ_address = 0;
};

struct credentials {
  std::string user;
  std::string password;
};

struct port_pair {
  std::uint16_t civ = 0;
  std::uint16_t audio = 0;
};

/// What is wrong with a user name or password, if anything. It does not repeat the value.
std::optional<std::string> check_credential(std::string_view text);
/// Obscures; it does not encrypt.
std::string scramble(std::string_view text);

std::optional<request_block> read_block(std::string_view packet);
std::string block_packet(const request_block& block, std::size_t size = token_size);
std::string login_packet(const request_block& block, const credentials& login,
                         std::string_view client_name);
std::string stream_request(request_block block, const radio_record& radio, std::string_view user,
                           port_pair local);
std::vector<radio_record> read_capabilities(std::string_view packet);
std::string capabilities_packet(const request_block& block, const radio_record& radio);
/// Who has the radio according to a notice, as far as it tells: "shack-pc at 192.0.2.3".
std::string user_in_notice(std::string_view notice);

// The CI-V stream

inline constexpr std::uint8_t open_tag = 0xC0;
inline constexpr std::uint8_t data_tag = 0xC1;

std::string civ_packet(std::uint8_t tag, std::uint16_t counter, std::string_view payload);
/// Nothing unless the packet has this tag, and its length fits.
std::optional<std::string_view> civ_payload(std::string_view packet, std::uint8_t tag);

}  // namespace hambridge::icom_lan
