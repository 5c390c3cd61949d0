// What comes from a radio or a modem program.

#include "civ/dstar_reports.hpp"
#include "civ/frame.hpp"
#include "civ/readings.hpp"
#include "dvtext/frame.hpp"
#include "dvtext/position.hpp"
#include "dvtext/receiver.hpp"
#include "fldigi/modem.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"
#include "icom-lan/client.hpp"
#include "js8call/session.hpp"
#include "targets.hpp"

namespace hambridge::fuzz {
namespace {

using namespace std::literals;

void require_on_earth(const position& fix) {
  require(std::abs(fix.lat) <= 90 && std::abs(fix.lon) <= 180, "a position is on the earth");
}

std::string dv_messages(std::string_view input, std::size_t step) {
  dvtext::receiver ears;
  std::string all;
  for (std::size_t at = 0; at < input.size(); at += step) {
    for (const auto& each : ears.feed(input.substr(at, step), {})) {
      if (const auto* text = std::get_if<text_message>(&each)) {
        require(is_utf8(text->text), "a text is UTF-8");
        all += text->from + text->text;
      } else if (const auto* fix = std::get_if<position>(&each)) {
        require_on_earth(*fix);
        all += fix->raw;
      }
    }
  }
  return all;
}

// The input also goes in under right checksums, which the fuzzer would hardly find by itself.
void dv_stream(std::string_view input) {
  require(dv_messages(input, input.size() + 1) == dv_messages(input, 3),
          "how reads are split does not matter");
  unsigned parity = 0;
  for (const char byte : input) {
    parity ^= static_cast<unsigned char>(byte);
  }
  dv_messages(dvtext::encode_dprs(input) + fmt::format("${}*{:02X}\r\nN0AAA   ,\r", input, parity),
              4096);
  if (!input.empty() && input.size() < 1000 && is_utf8(input)) {
    const auto frame = dvtext::encode_text({.from = "A", .to = "B", .text = std::string(input)});
    require(dv_messages(frame, 7) == "A" + std::string(input), "a text comes back as it was sent");
  }
}

void civ_bus(std::string_view input) {
  civ::rig_state state;
  civ::frame_parser parser({.on_frame = [&state](const civ::frame& heard) {
    civ::apply_reading(heard.body, civ::model_answering(heard.from), state);
    civ::unescape_dv(heard.body);
    if (civ::is_dstar_report(heard.body)) {
      const auto report = civ::read_dstar_report(heard.body);
      if (const auto* fix = report ? std::get_if<position>(&*report) : nullptr) {
        require_on_earth(*fix);
      }
    }
  }});
  parser.feed(input, {});
  require(json::accept(to_text(encode(state))), "a state is JSON");
  require(civ::unescape_dv(civ::escape_dv(input)) == input, "escaping is undone");
}

// Addresses the radio's packets to the client, as the fuzzer cannot know its id.
class played_radio final : public icom_lan::sockets {
 public:
  explicit played_radio(scheduler& loop) : loop_(loop) {}

  void open(std::function<void(const result<icom_lan::port_pair>&)> opened) override {
    loop_.post([opened] { opened(icom_lan::port_pair{1, 2}); });
  }
  void send(icom_lan::channel from, std::uint16_t /*port*/, const std::string& datagram) override {
    const auto block = icom_lan::read_block(datagram);
    last_block =
        block && datagram.size() >= icom_lan::token_size ? datagram.substr(0x16, 6) : last_block;
    ids[from] = datagram.substr(8, 4);
  }
  void close() override {}

  std::map<icom_lan::channel, std::string> ids;
  std::string last_block;

 private:
  scheduler& loop_;
};

// Each datagram is a byte of flags, a byte of length, and the packet.
void icom_packets(std::string_view input) {
  testing::sandbox host({.options = icom_lan::option_rows()},
                        {{"host", "radio"}, {"user", "u"}, {"password", "p"}});
  played_radio radio(host);
  icom_lan::client client(host, radio);
  host.clock.run();
  icom_lan::read_capabilities(input);
  require(icom_lan::wanted_numbers(input).size() <= 64, "a request to resend is bounded");
  for (int count = 0; input.size() >= 2 && count < 64; ++count) {
    const auto flags = static_cast<unsigned char>(input[0]);
    std::string packet(input.substr(2, static_cast<unsigned char>(input[1])));
    input.remove_prefix(2 + packet.size());
    const auto on = (flags & 1U) != 0 ? icom_lan::channel::civ : icom_lan::channel::control;
    if (packet.size() >= icom_lan::header_size && radio.ids.contains(on)) {
      packet.replace(12, 4, radio.ids[on]);
    }
    if (packet.size() >= icom_lan::token_size && !radio.last_block.empty() && (flags & 2U) == 0) {
      packet.replace(0x16, 6, radio.last_block);
    }
    client.receive(on, packet);
    host.clock.advance(duration((flags >> 4U) * 100));
  }
}

std::string icom_login() {
  using namespace icom_lan;
  std::string all;
  const auto add = [&all](char flags, packet_type type, int sequence,
                          const std::string& body = std::string(header_size, '\0')) {
    const auto packet =
        stamp({.type = type, .sequence = static_cast<std::uint16_t>(sequence), .sender = 7}, body);
    all += std::string{flags, static_cast<char>(packet.size())} + packet;
  };
  auto status = block_packet({.role = role::reply, .kind = kind::stream, .token = 9}, status_size);
  at::civ_port.set(status, 50002);
  add(0, packet_type::i_am_here, 0);
  add(0, packet_type::ready, 1);
  add(0, packet_type::data, 1,
      block_packet({.role = role::reply, .token = 9}, login_response_size));
  add(0, packet_type::data, 2,
      capabilities_packet({.role = role::reply, .kind = kind::confirm, .token = 9},
                          {"id", "IC-705", 0xA4}));
  add(0x10, packet_type::data, 3, status);
  add(1, packet_type::i_am_here, 0);
  add(0x11, packet_type::ready, 1);
  add(1, packet_type::data, 1, civ_packet(data_tag, 1, "\xFE\xFE\xE0\xA4\xFB\xFD"));
  add(0, packet_type::ping, 1, ping_packet(false, 5));
  add(1, packet_type::retransmit, 1);
  return all;
}

// Answers the driver's calls with the lines of the input, as whole replies or as their values.
class played_fldigi final : public fldigi::rpc_channel {
 public:
  played_fldigi(scheduler& loop, std::string_view input)
      : loop_(loop), lines_(split(input, '\n')) {}

  void exchange(const std::vector<fldigi::rpc_call>& calls, reply_handler on_reply) override {
    if (next_ == lines_.size()) {
      return;
    }
    std::string body(lines_[next_++]);
    if (!body.starts_with("<m")) {
      const auto values = split(body, '|');
      std::string all;
      for (std::size_t i = 0; i < calls.size(); ++i) {
        all += fmt::format("<value><array><data><value>{}</value></data></array></value>",
                           values[i % values.size()]);
      }
      body = fmt::format(
          "<methodResponse><params><param><value>{}</value></param></params></methodResponse>",
          calls.size() == 1 ? body : "<array><data>" + all + "</data></array>");
    }
    loop_.post([on_reply, reply = fldigi::decode_reply(body, calls.size())] { on_reply(reply); });
  }

 private:
  scheduler& loop_;
  std::vector<std::string_view> lines_;
  std::size_t next_ = 0;
};

void modem_replies(std::string_view input) {
  testing::fake_port port;
  if (!input.starts_with('{')) {
    testing::sandbox host({.options = fldigi::option_rows()});
    played_fldigi peer(host, input);
    fldigi::modem modem(host, peer);
    modem.start(port);
    host.clock.advance(1s);
    modem.write("text", [](const auto& /*why*/) {});
    host.clock.advance(10s);
    return;
  }
  testing::sandbox host({.options = js8call::option_rows()});
  js8call::session session(host, port, {.send = [](const auto&) {}, .give_up = [](const auto&) {}});
  bool has_written = false;
  for (const auto line : split(input, '\n')) {
    session.receive(std::string(line) + "\n");
    host.clock.advance(500ms);
    if (port.up && !std::exchange(has_written, true)) {
      session.write("TEXT", [](const auto& /*why*/) {});
    }
  }
}

}  // namespace

target_map radio_targets() {
  const auto civ_frame = [](std::string_view body) {
    return civ::encode_frame({0xE0, 0xA4, std::string(body)});
  };
  const std::string fix = "\x12\x30\x00\x00\x01\x00\x45\x15\x00\x00\x01"s + std::string(22, '\xFF');
  return {
      {"dvtext",
       {dv_stream,
        {dvtext::encode_text({"N0AAA", "CQCQCQ", "画像, $5"}) + "\x13$$Pic,A,B,0012x\r",
         "$$Msg,N0AAA,N0BBB,00119Faa,02b\r", "N0AAA-7>API705,DSTAR*:/010203z1230.00S/04515.00E[",
         "N0AAA>S32UVT:`(_fn\"Oj/]\"4T}Hi=", "A>B:=/5L!!<*e7>7P[/A=000100",
         "GPGLL,1230.00,N,515.00,E,1,A", "N0AAA>API51:!1230.  N/04515.  W>",
         "GPRMC,000000,A,1230.00,S,04515.00,E,,,010125,,",
         "GNGGA,000000,1230.00,N,04515.00,W,1,08,,,,,,,"}}},
      {"civ",
       {civ_bus,
        {civ_frame("\x03\x00\x40\x07\x07\x00"sv) + civ_frame("\x26\x00\x01\x01\x02"sv) +
             civ_frame("\x15\x02\x01\x20") + civ_frame("\x14\x0A\x01\x28") + "\xFC\xFC",
         civ_frame("\x20\x00\x01\x08\x00N0AAA   705 CQCQCQ  N0RPT  BN0RPT  G"sv),
         civ_frame("\x20\x01\x01Hello from the park N0AAA   705 "),
         civ_frame("\x20\x03\x01\x00N0AAA-7  /["s + fix), civ_frame("\x20\x04\x01N0AAA-7  Hello"),
         civ_frame("\x22\x01\x01\xFF\x0A\x27")}}},
      {"icom-lan", {icom_packets, {icom_login()}}},
      {"modems",
       {modem_replies,
        {"fldigi|4.1|QPSK500|RX\nQPSK500\nQPSK500\nRX|<base64>W0YxLDJd</base64>|<double>50.5</"
         "double>|QPSK500\nTX|<i4>1</i4>|<boolean>1</boolean>\nRX",
         "<methodResponse><fault><value><struct><member><name>faultString</name><value>no</"
         "value></member></struct></value></fault></methodResponse>",
         R"({"type":"STATION.CALLSIGN","value":"N0CALL"}
{"type":"STATION.GRID","value":"EM48"}
{"type":"MODE.SPEED","params":{"SPEED":2}}
{"type":"RIG.FREQ","params":{"OFFSET":1500}}
{"type":"TX.TEXT","value":""}
{"type":"TX.TEXT","value":""}
{"type":"TX.FRAME"}
{"type":"RIG.PTT","value":"off","params":{"PTT":false}}
{"type":"RX.ACTIVITY","value":"[0ABC","params":{"OFFSET":1510,"SPEED":2}}
{"type":"RX.DIRECTED","value":"X","params":{"OFFSET":1510,"SPEED":2}})"}}}};
}

}  // namespace hambridge::fuzz
