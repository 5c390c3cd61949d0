#pragma once

#include "hambridge/plugin.hpp"
#include "hambridge/text_template.hpp"

namespace hambridge::bot {

/// The name of the command that gets whatever is addressed to the bot and is no other command.
inline constexpr std::string_view fallback_name = "*";

/// One of the operator's commands.
struct custom_command {
  std::string name;  ///< In capitals.
  std::string help;
  std::optional<text_template> reply;
  std::vector<std::string> program;
  duration timeout;
  std::size_t max_output;
};

std::vector<custom_command> custom_commands(const options& given);

/// What a reply may name beside the states, and what a program is given.
struct asking {
  std::string id{};
  std::string time{};
  std::string station{};
  std::string source{};
  std::string from{};
  std::string to{};
  std::string text{};
  std::string command{};
  std::string args{};
};
BOOST_DESCRIBE_STRUCT(asking, (), (id, time, station, source, from, to, text, command, args))

option_table option_rows();
std::vector<option_problem> check_options(const options& given, const station_settings& station);
std::vector<option_problem> check_instances(const options& given,
                                            const std::vector<instance_info>& all);

}  // namespace hambridge::bot
