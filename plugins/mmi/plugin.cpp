#include "protocol.hpp"

HAMBRIDGE_PLUGIN(hambridge::mmi::describe)
