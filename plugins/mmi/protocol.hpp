#pragma once

#include "hambridge/plugin.hpp"

namespace hambridge::mmi {

descriptor describe();

}  // namespace hambridge::mmi
