#include "setup.hpp"

#include "hambridge/checkup.hpp"
#include "hambridge/starter.hpp"
#include "hambridge/text.hpp"

namespace hambridge::aprs {

void add_to_starter(const descriptor& /*self*/, starter& file) {
  constexpr int dire_wolfs_port = 8001;
  file.purposes.push_back(
      {.place = 70,
       .name = "aprs",
       .title = "APRS messages and positions, through Dire Wolf",
       .found = is_port_in_use(dire_wolfs_port) ? "found a program on Dire Wolf's port" : "",
       .facts = {{"tcp_link", "tnc"}, {"requests", "aprs/send"}}});
  file.instances.push_back(
      {.place = 20,
       .name = "aprs",
       .options = [](const starter_answers&) { return "{type: aprs, link: tnc}"; },
       .applies = answer_is("for", "aprs"),
       .comment = "APRS. With transmit on, it acknowledges messages to your callsign."});
}

void examine(checkup& it) {
  if (it.counted("packets") > 0) {
    it.note(fmt::format("packets have arrived, {} so far", it.counted("packets")));
  } else if (it.options.text("framing") == "kiss" && kind_of_bytes(it.arrived) == byte_kind::text) {
    it.fault("what arrives is not KISS: " + cite(it.arrived.substr(0, 40)),
             "Put the TNC into KISS mode. For an APRS-IS server, set 'framing: aprs-is'.");
  }
}

}  // namespace hambridge::aprs
