#pragma once

#include <yaml-cpp/yaml.h>

#include <optional>
#include <string>
#include <vector>

#include "config/diagnostics.hpp"

namespace hambridge::host {

/// Parses one YAML document, and explains the usual slips in the user's terms.
std::optional<YAML::Node> parse_yaml(std::string text, diagnostics& errors);

struct yaml_entry {
  std::string name;
  int line;
  YAML::Node value;
};

int line_of(const YAML::Node& node);
/// What YAML makes of {text} without quotes: a mapping with one key and no value.
bool is_bare_placeholder(const YAML::Node& node);

/// The entries of a mapping. Reports duplicate keys, and a node that is no mapping. `where` names
/// the node in messages.
std::vector<yaml_entry> entries_of(const yaml_entry& mapping, const std::string& where,
                                   diagnostics& errors);

}  // namespace hambridge::host
