#pragma once

#include "codec/premessage.hpp"
#include "plugins/saamfram/stations.hpp"

namespace hambridge::test {

inline const std::string session_end = "N0CALL: @NET EOS N0CALL ";

inline std::string words(const std::string& from, const std::string& to, const std::string& rest) {
  return fmt::format(" {0}: {1} {2} {0} ", from, to, rest);
}

inline std::string ahead(const std::string& from, const std::string& type,
                         const std::vector<std::string>& arguments,
                         const std::string& to = "@NET") {
  return " " + sf::encode_premessage(type, arguments) + "," + words(from, to, "SAAM");
}

inline std::vector<sf::mail_summary> boxed(saamfram_station& station, const char* box) {
  return decode<sf::mail_list>(station.ask(sf::list_mail{.box = box})->fields).messages;
}

struct relay_station : saamfram_station {
  explicit relay_station(std::map<std::string, std::string> given = {},
                         const std::map<std::string, json>& stored = {})
      : saamfram_station("K1RLY", as_relay(std::move(given)), stored) {}

  static std::map<std::string, std::string> as_relay(std::map<std::string, std::string> given) {
    given.insert({{"relay", "true"}, {"announcements", "0"}});
    return given;
  }

  void copy(const foreign_message& form, const std::set<std::size_t>& lost = {}) {
    EXPECT_EQ(after(form.first_send(lost) + session_end), "");
  }
};

}  // namespace hambridge::test
