#include "setup.hpp"

#include "hambridge/text.hpp"
#include "library.hpp"

namespace hambridge::mmi {

void examine(checkup& it) {
  if (it.station.transmit) {
    return;
  }
  const library folder(it.options.text("directory"));
  const auto ptt = folder.ptt_macros();
  std::vector macros{folder.system_file("CONFIG"), folder.class_file("ENABLE_REMOTE"),
                     folder.class_file("PRECONFIGURATION"), folder.system_file("STARTUP")};
  for (const auto& name : folder.names()) {
    macros.push_back(folder.named(name));
  }
  std::vector<std::string> keying;
  for (const auto& each : macros) {
    if (const auto effect = each ? effect_of(*each, ptt) : each.error(); effect && effect->keys()) {
      keying.push_back(each->name);
    }
  }
  if (!keying.empty()) {
    it.caution(
        "these macros key the radio, and are refused while transmitting is off: " + join(keying),
        "Take the keying command out, or set 'transmit: true' under 'station'.");
  }
}

}  // namespace hambridge::mmi
