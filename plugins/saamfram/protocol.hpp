#pragma once

#include "hambridge/plugin.hpp"

namespace hambridge::saamfram {

descriptor describe();

}  // namespace hambridge::saamfram
