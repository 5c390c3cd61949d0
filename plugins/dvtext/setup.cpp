#include "setup.hpp"

#include "hambridge/checkup.hpp"
#include "hambridge/starter.hpp"
#include "hambridge/text.hpp"
#include "monitor_ini.hpp"

namespace hambridge::dvtext {

void add_to_starter(const descriptor& self, starter& file) {
  const auto applies = has_fact("dv_link");
  file.ask(0, "callsign", "Your callsign", *find_named(self.options, "from"), std::nullopt)
      .applies = applies;
  file.ask(20, "to", "Where texts go (UR)", *find_named(self.options, "to"), "CQCQCQ").applies =
      applies;
  const auto options = [](const starter_answers& given) {
    return fmt::format("{{type: dvtext, link: {}, to: {}}}", given.at("dv_link"),
                       yaml_string(given.at("to")));
  };
  file.instances.push_back({.place = 20,
                            .name = "dv",
                            .options = options,
                            .applies = applies,
                            .comment = "D-STAR texts, positions and pictures. A text goes to 'to', "
                                       "unless it names a station."});
  file.imports.push_back({.file_kind = "dvtextmonitor.ini", .read = import_monitor_ini});
}

void examine(checkup& it) {
  const auto good =
      it.counted("texts") + it.counted("positions") + it.counted("objects") + it.counted("picture");
  if (const auto damaged = it.counted("bad_text_check"); damaged > 0) {
    it.caution(fmt::format("texts came damaged, {} of {}", damaged, damaged + it.counted("texts")),
               "The signal may be weak. Text that passes through DStarGateway is damaged too.");
  }
  if (good > 0) {
    it.note(fmt::format("DV data arrives (texts: {}, positions: {})", it.counted("texts"),
                        it.counted("positions")));
    return;
  }
  switch (kind_of_bytes(it.arrived)) {
    case byte_kind::none:
      it.caution("nothing has arrived, which is right if nobody has sent a text",
                 "Have somebody send one. If a radio on a cable still gives nothing, try its other "
                 "port, and set that port's function to DV Data.");
      break;
    case byte_kind::civ:
      it.fault("CI-V arrives here, so this is the radio's control port",
               "Use its other port, and set that port's function to DV Data.");
      break;
    case byte_kind::garbled:
      it.garbled("Set 'baud' to the speed in the radio's menu. That is usually 9600 or 4800.");
      break;
    case byte_kind::text:
      it.caution("what arrives is not DV text: " + cite(it.arrived.substr(0, 40)),
                 "It may be another program's data. Check that this is the radio's DV data port.");
      break;
    case byte_kind::dv_data:
      it.note("DV data arrives");
      break;
  }
}

}  // namespace hambridge::dvtext
