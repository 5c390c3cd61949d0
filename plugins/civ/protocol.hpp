#pragma once

#include "hambridge/plugin.hpp"

namespace hambridge::civ {

descriptor describe();

}  // namespace hambridge::civ
