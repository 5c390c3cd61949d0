#include "session/timing.hpp"

namespace hambridge::saamfram {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t poll_length = 30;

// Saam-Mail's waits, where they are long enough.
duration usual_reply_wait(const link_traits& modem) {
  if (modem.slot > 0s) {
    return 2 * modem.slot;
  }
  const auto& mode = modem.mode;
  const duration theirs = mode.empty() || mode.starts_with("QPSK")               ? 3s
                          : mode.starts_with("BPSK") || mode.starts_with("DOMX") ? 6s
                                                                                 : 8s;
  // Our end has to be decoded there, and then the start of the answer here. Either may come in
  // blocks.
  return std::max(theirs, modem.overhead + 2 * (modem.decoding_lag + modem.longest_pause) + 2s);
}

}  // namespace

timing::timing(const link_traits& modem, const options& given)
    : characters_per_second(modem.mode.empty()
                                ? static_cast<double>(given.integer("characters_per_second"))
                                : modem.characters_per_second),
      overhead(modem.overhead),
      turnaround(modem.mode.empty() ? given.time("turnaround") : modem.turnaround),
      pause(modem.slot > 0s
                ? modem.slot * 5 / 4
                : std::max({modem.longest_pause, duration(200), airtime(3) - overhead})),
      // A frames link stays silent over a lost frame.
      silence(modem.slot > 0s ? modem.slot * 5 / 2 : std::max<duration>(1s, 2 * pause)),
      // We must see a reply begin, where Saam-Mail counts from its own last frame.
      patience((given.has("reply_wait") ? given.time("reply_wait") : usual_reply_wait(modem)) +
               (modem.slot > 0s ? modem.slot : turnaround)),
      memory(std::max<duration>(30s, 3 * (patience + airtime(poll_length)))),
      tries(given.has("tries") ? static_cast<int>(given.integer("tries"))
            : modem.slot > 0s  ? 5
                               : 10) {}

duration timing::airtime(std::size_t characters) const {
  return overhead + duration(static_cast<std::int64_t>(1000 * static_cast<double>(characters) /
                                                       characters_per_second));
}

}  // namespace hambridge::saamfram
