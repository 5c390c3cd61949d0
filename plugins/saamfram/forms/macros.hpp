#pragma once

#include <map>

#include "hambridge/options.hpp"

namespace hambridge::saamfram {

/// By a template macro's name, such as DATE, written as Saam-Mail writes it. One that this station
/// has nothing for is empty.
using macro_values = std::map<std::string, std::string>;

macro_values fill_macros(const std::string& callsign, const std::string& group,
                         const options& given, wall_time now);

}  // namespace hambridge::saamfram
