#pragma once

#include "hambridge/checkup.hpp"

namespace hambridge::mmi {

void examine(checkup& it);

}  // namespace hambridge::mmi
