#pragma once

#include "codec/body.hpp"
#include "codec/fragments.hpp"
#include "hambridge/testing/sandbox.hpp"
#include "saamfram/messages.hpp"
#include "saamfram/protocol.hpp"
#include "support.hpp"

namespace hambridge::test {

namespace sf = saamfram;

inline sf::wire_format format_named(const json& name) {
  return name == "js8" ? sf::wire_format::js8 : sf::wire_format::general;
}

/// One saamfram instance, with the test playing every other station.
struct saamfram_station : testing::sandbox {
  explicit saamfram_station(const std::string& callsign = "N0AAA",
                            const std::map<std::string, std::string>& given = {},
                            const std::map<std::string, json>& stored = {})
      : sandbox(sf::describe(), given, {.callsign = callsign, .transmit = true}) {
    storage.values = stored;
    clock.set_wall_clock(wall_time(1'741'169'472s));  // 5 March 2025, 10:11:12
    start();
  }

  /// What we transmit within `wait` of hearing the text.
  std::string after(std::string_view text, duration wait = 2500ms) {
    radio.receive(text);
    clock.advance(wait);
    return sent();
  }

  std::string sent() {
    std::string all;
    for (const auto& each : std::exchange(radio.transmitted, {})) {
      all += each.bytes;
    }
    return all;
  }

  /// Waits for our next transmission.
  std::string next() {
    for (int step = 0; step < 6000 && radio.transmitted.empty(); ++step) {
      clock.advance(100ms);
    }
    return sent();
  }

  [[nodiscard]] std::vector<sf::form_heard> forms() const { return published<sf::form_heard>(); }
};

/// Another station's message, from which a test makes transmissions.
struct foreign_message {
  explicit foreign_message(const std::string& text = "Route 9 is closed at the bridge",
                           std::string id = "52ed7ca9_122f7938",
                           std::vector<std::string> recipients = {"N0AAA", "N0BBB"},
                           sf::wire_format in = sf::wire_format::general)
      : foreign_message(sf::encode_body({.id = std::move(id),
                                         .recipients = std::move(recipients),
                                         .fragment_size = 25,
                                         .subject = "ROAD",
                                         .form = "EMAIL",
                                         .version = "1.3",
                                         .fields = {text}}),
                        in) {}

  foreign_message(const std::string& body, sf::wire_format in)
      : format(in), pieces(sf::cut_body(body, 25, in)) {}

  [[nodiscard]] std::string fragments(const std::vector<std::size_t>& indexes) const {
    std::string text;
    for (const auto index : indexes) {
      text += sf::tagged(pieces, index, format);
    }
    return text;
  }

  [[nodiscard]] std::string first_send(const std::set<std::size_t>& lost = {},
                                       const std::string& from = "N0CALL") const {
    auto order = sf::sending_order(pieces.size(), 0, 1);
    std::erase_if(order, [&](std::size_t index) { return lost.contains(index); });
    return fmt::format(" {0}: @NET  BOS {1}{2} {0} ", from, fragments(order),
                       format == sf::wire_format::js8 ? "/E" : "EOM");
  }

  [[nodiscard]] std::string resend(const std::vector<std::size_t>& indexes,
                                   const std::string& to = "N0AAA") const {
    return fmt::format("N0CALL: {} {}{} N0CALL ", to, fragments(indexes),
                       format == sf::wire_format::js8 ? "/E" : "");
  }

  sf::wire_format format;
  std::vector<std::string> pieces;
};

}  // namespace hambridge::test
