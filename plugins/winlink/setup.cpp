#include "setup.hpp"

#include <filesystem>

#include "hambridge/checkup.hpp"
#include "hambridge/file_descriptor.hpp"
#include "hambridge/text.hpp"

namespace hambridge::winlink {

void examine(checkup& it) {
  const auto mailbox = it.options.text("mailbox");
  if (!it.is_trial) {
    return;
  }
  const auto own = std::filesystem::path(mailbox) /
                   upper(split(it.options.text_or("callsign", it.station.callsign), ' ').front());
  if (::access((own / "in").c_str(), R_OK) != 0) {
    it.fault(fmt::format("cannot read {}: {}", (own / "in").string(), last_system_error()),
             "Start Pat once with this callsign, and set 'mailbox' to the folder that Pat uses.");
  } else if (::access((own / "out").c_str(), W_OK) != 0 && errno != ENOENT) {
    it.fault(fmt::format("cannot write to {}: {}", (own / "out").string(), last_system_error()),
             "Let the gateway's user write there.");
  } else {
    it.note("Pat's mailbox is at " + own.string());
  }
}

}  // namespace hambridge::winlink
