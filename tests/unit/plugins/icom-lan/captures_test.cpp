#include <fmt/format.h>

#include "hambridge/hex.hpp"
#include "hambridge/text.hpp"
#include "icom-lan/packet.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

namespace lan = icom_lan;

std::string plain_hex(std::string_view bytes) {
  return replace_all(lower(to_hex(bytes)), " ", "");
}

std::string hex8(std::uint32_t value) {
  return fmt::format("{:08x}", value);
}

json control_fields(const std::string& packet) {
  const auto block = lan::read_block(packet).value_or(lan::request_block());
  json out{{"role", block.role},
           {"kind", block.kind},
           {"request_number", block.number},
           {"token_request_id", fmt::format("{:04x}", block.token_request)},
           {"token", hex8(block.token)},
           {"radio_id", plain_hex(block.radio_id)},
           {"result", hex8(block.result)}};
  if (packet.size() == lan::status_size) {
    out.update({{"ended", lan::at::streams_ended.get(packet)},
                {"civ_port", lan::at::civ_port.get(packet)},
                {"audio_port", lan::at::audio_port.get(packet)}});
  } else if (packet.size() == lan::login_response_size) {
    out["link_type"] = lan::at::link_type.get(packet);
  } else if (block.role == lan::role::notice) {
    out.update({{"radio_name", lan::at::radio_name.get(packet)},
                {"in_use", lan::at::in_use.get(packet)},
                {"client_name", lan::at::user_name.get(packet)}});
  }
  return out;
}

json decoded(const json& capture) {
  const auto packet = from_hex(capture.at("hex"));
  const auto head = lan::read_header(packet).value_or(lan::header());
  json out{{"length_field", lan::at::length.get(packet)},
           {"type", head.type},
           {"seq", head.sequence},
           {"sender_id", hex8(head.sender)},
           {"receiver_id", hex8(head.receiver)}};
  if (head.type == lan::packet_type::ping) {
    out.update({{"reply", lan::at::ping_is_reply.get(packet)},
                {"stamp", hex8(__builtin_bswap32(lan::at::ping_stamp.get(packet)))}});
  } else if (const auto data = lan::civ_payload(packet, lan::data_tag)) {
    out.update({{"tag", "c1"}, {"n", data->size()}, {"civ", plain_hex(*data)}});
  } else if (const auto opening = lan::civ_payload(packet, lan::open_tag)) {
    out.update({{"tag", "c0"}, {"n", opening->size()}, {"open_close", byte_at(*opening, 0)}});
  } else if (packet.size() > lan::header_size) {
    out.update(control_fields(packet));
  }
  if (out.contains("tag")) {
    out["data_counter"] = lan::at::civ_counter.get(packet);
  }
  return out;
}

// From the listed fields alone, not from the captured bytes.
std::string built(const json& fields) {
  const auto number = [&](const char* name) {
    return static_cast<std::uint32_t>(std::stoul(fields.value(name, "0"), nullptr, 16));
  };
  const lan::request_block block{
      .kind = fields.value("kind", lan::kind::login),
      .number = fields.value<std::uint16_t>("request_number", 0),
      .token_request = static_cast<std::uint16_t>(number("token_request_id")),
      .token = number("token"),
      .radio_id = from_hex(fields.value("radio_id", ""))};
  std::string packet(lan::header_size, '\0');
  if (fields.contains("stamp")) {
    packet = lan::ping_packet(fields.at("reply") == 1, __builtin_bswap32(number("stamp")));
  } else if (fields.contains("civ")) {
    packet = lan::civ_packet(lan::data_tag, fields.at("data_counter"), from_hex(fields.at("civ")));
  } else if (fields.contains("open_close")) {
    packet = lan::civ_packet(lan::open_tag, fields.at("data_counter"),
                             std::string(1, fields.at("open_close").get<char>()));
  } else if (fields.contains("password")) {
    packet = lan::login_packet(block, {fields.at("user"), fields.at("password")},
                               fields.value("client_name", ""));
  } else if (fields.contains("rx_codec")) {
    packet = lan::stream_request(block, {.id = block.radio_id, .name = fields.at("radio_name")},
                                 fields.value("user", ""),
                                 {fields.at("local_civ_port"), fields.at("local_audio_port")});
    // Those clients wanted audio, and we do not.
    lan::at::tx_enable.set(packet, fields.at("tx_enable"));
    lan::at::rx_codec.set(packet, fields.at("rx_codec"));
    lan::at::rx_rate.set(packet, fields.at("rx_rate"));
    lan::at::tx_rate.set(packet, fields.at("tx_rate"));
    lan::at::tx_buffer_ms.set(packet, fields.at("tx_buffer_ms"));
  } else if (fields.contains("token")) {
    packet = lan::block_packet(block);
  }
  return lan::stamp(
      {fields.at("type"), fields.at("seq"), number("sender_id"), number("receiver_id")}, packet);
}

void expect_decoded(const json& capture) {
  const auto packet = from_hex(capture.at("hex"));
  const auto ours = decoded(capture);
  for (const auto& [name, value] : capture.at("fields").items()) {
    if (name == "radios") {
      const auto radio = lan::read_capabilities(packet).at(0);
      EXPECT_EQ(json({plain_hex(radio.id), radio.name, radio.civ_address}),
                json({value[0]["radio_id"], value[0]["name"], value[0]["civ_address"]}));
    } else if (name == "client_ip") {
      EXPECT_EQ(lan::user_in_notice(packet), value == "0.0.0.0" ? "" : "'icom-pc' at 192.0.2.3");
    } else if (capture.at("from") == "radio" || ours.contains(name)) {
      EXPECT_EQ(ours.value(name, json()), value) << name;
    }
  }
}

TEST(icom_captures, all_decode_and_those_of_clients_are_what_we_build) {
  const auto captures = shared_vectors("icom-lan/captures.jsonl");
  if (captures.empty()) {
    GTEST_SKIP() << no_vectors;
  }
  ASSERT_EQ(captures.size(), 49U);
  for (const auto& each : captures) {
    SCOPED_TRACE(each.value("name", ""));
    expect_decoded(each);
    if (each.at("from") == "client") {
      EXPECT_EQ(plain_hex(built(each.at("fields"))), each.value("hex", ""));
    }
  }
}

TEST(icom_packets, scrambling_wraps_round_its_table) {
  EXPECT_EQ(to_hex(lan::scramble("~~zz{ Test 12345")),
            "52 47 51 5F 47 20 30 24 7A 5F 45 73 21 5A 4A 71");
  EXPECT_TRUE(lan::check_credential("seventeen letters"));
  EXPECT_TRUE(lan::check_credential("pässword"));
}

TEST(icom_packets, a_range_request_may_wrap_and_is_bounded) {
  const std::string head(lan::header_size, '\0');
  EXPECT_THAT(lan::wanted_numbers(head + from_hex("FFFF010001000100")), ElementsAre(0xFFFF, 0, 1));
  EXPECT_EQ(lan::wanted_numbers(head + from_hex("01000000")).size(), 64U);
}

}  // namespace
}  // namespace hambridge::test
