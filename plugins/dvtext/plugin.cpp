#include "protocol.hpp"

HAMBRIDGE_PLUGIN(hambridge::dvtext::describe)
