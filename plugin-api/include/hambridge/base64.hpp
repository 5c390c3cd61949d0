#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace hambridge {

std::string to_base64(std::string_view bytes);
/// Spaces and line breaks are passed over. Nothing if there is any other foreign character.
std::optional<std::string> from_base64(std::string digits);

}  // namespace hambridge
