#pragma once

#include <optional>
#include <string>
#include <vector>

#include "hambridge/link.hpp"

namespace hambridge::fldigi {

/// The modes that have been timed between two real fldigi. In others, such as FSQ, sending or
/// reading by XML-RPC works differently.
std::vector<std::string> supported_modes();

std::optional<link_traits> traits_of_mode(std::string_view name);

}  // namespace hambridge::fldigi
