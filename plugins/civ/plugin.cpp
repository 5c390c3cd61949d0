#include "protocol.hpp"

HAMBRIDGE_PLUGIN(hambridge::civ::describe)
