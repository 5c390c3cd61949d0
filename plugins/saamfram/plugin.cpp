#include "protocol.hpp"

HAMBRIDGE_PLUGIN(hambridge::saamfram::describe)
