#pragma once

// The subcommands. Each returns the program's exit code.

#include <string>
#include <vector>

#include "config/catalog.hpp"
#include "hambridge/feed.hpp"
#include "hambridge/starter.hpp"

namespace hambridge::host {

inline constexpr int exit_success = 0;
inline constexpr int exit_failure = 1;
inline constexpr int exit_usage = 2;

int run_command(const std::string& config_file, const std::string& capture_file);
int doctor_command(const std::string& config_file, const std::string& listen);
int backup_command(const std::string& config_file, const std::string& folder);
int check_command(const std::string& config_file);
int plugins_command(const std::vector<std::string>& plugin_path, const std::string& type);

struct decode_arguments {
  std::vector<std::string> plugin_path;
  std::string type;
  std::vector<std::string> settings;
  std::string file;
  std::string link;
};
int decode_command(const decode_arguments& given);

struct convert_arguments {
  std::string file;
  std::string format;
  std::string output;
  std::string from;
  std::vector<std::string> recipients;
};
std::vector<std::string> convert_formats();
int convert_command(const convert_arguments& given);

struct history_arguments {
  std::string since;
  std::string until;
  history_query query;
};
int history_command(const std::string& config_file, const history_arguments& given);

struct init_arguments {
  std::string file = "station.yaml";
  starter offered;
  std::string to_import;
  starter_answers answers;
  bool take_defaults = false;
};
int init_command(const init_arguments& given);

/// Loads the configuration, or prints its errors.
std::optional<settings> load_or_explain(const std::string& config_file);
std::optional<std::filesystem::path> data_dir_or_explain(const std::string& config_file);

/// Prints "hambridge: message" to stderr, and returns `code`.
int complain(int code, std::string_view message);

}  // namespace hambridge::host
