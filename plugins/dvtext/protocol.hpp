#pragma once

#include "hambridge/plugin.hpp"

namespace hambridge::dvtext {

descriptor describe();

}  // namespace hambridge::dvtext
