#pragma once

// The one place where the host names plugins: as text, in the file that `init` writes.

#include <map>
#include <string>
#include <vector>

#include "config/catalog.hpp"

namespace hambridge::host {

/// The questions of `init`, which are also its flags. The plugins' own options check the answers.
option_table starter_questions(const catalog& plugins);

/// `answers` has one for each question. `notes` become comments.
std::string starter_file(const std::map<std::string, std::string>& answers,
                         const std::vector<std::string>& notes);

/// By their lasting names where they have them.
std::vector<std::string> serial_ports();

}  // namespace hambridge::host
