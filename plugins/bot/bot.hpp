#pragma once

#include "hambridge/plugin.hpp"

namespace hambridge::bot {

descriptor describe();

}  // namespace hambridge::bot
