#pragma once

// Saam-Mail's .tpl file: one JSON object with "version", "description" and categories. A category
// maps each form's name to [template version, description, row, row, ...].

#include <string>
#include <vector>

#include "codec/body.hpp"

namespace hambridge::saamfram {

result<std::vector<form_template>> parse_template_file(std::string_view text);

/// Each path is a file, or a folder whose .tpl files are all read. An error names the file.
result<std::vector<form_template>> read_template_files(const std::vector<std::string>& paths);

}  // namespace hambridge::saamfram
