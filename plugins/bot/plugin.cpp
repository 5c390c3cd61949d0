#include "bot.hpp"

HAMBRIDGE_PLUGIN(hambridge::bot::describe)
