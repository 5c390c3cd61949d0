#pragma once

#include <cstdint>

namespace hambridge::host {

/// In the order in which they get a radio. A stop goes before all, as it never enters the gate.
enum class traffic_class : std::uint8_t { acknowledgement, person, automatic };

/// What traffic that a stranger can provoke may take of a budget or a queue. Each bound leaves
/// something for the next: for other automatic senders, for acknowledgements, and for people.
template <class Amount>
struct shares {
  shares(Amount whole, int percent)
      : one_sender(whole * percent / 100),
        automatic(one_sender + (whole - one_sender) / 3),
        with_acknowledgements(one_sender + (whole - one_sender) * 2 / 3) {}

  Amount one_sender;
  Amount automatic;
  Amount with_acknowledgements;
};

}  // namespace hambridge::host
