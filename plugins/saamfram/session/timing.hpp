#pragma once

#include "codec/fragments.hpp"
#include "hambridge/link.hpp"
#include "hambridge/options.hpp"

namespace hambridge::saamfram {

/// Saam-Mail and HRRM see an EOS only if silence follows it.
inline constexpr duration silence_after_eos{1200};

/// The waits of a session, which follow the modem's present mode.
struct timing {
  timing(const link_traits& modem, const options& given);

  [[nodiscard]] duration airtime(std::size_t characters) const;

  double characters_per_second;
  duration overhead;
  duration turnaround;
  duration pause;     ///< After which a sender has probably stopped.
  duration silence;   ///< That ends a transmission.
  duration patience;  ///< For a reply to begin.
  /// How long a recipient trusts that a poll is about the message it last heard from that sender.
  duration memory;
  int tries;  ///< Resends to one recipient, and likewise replies missed in a row, before it is
              ///< given up.
};

}  // namespace hambridge::saamfram
