#pragma once

#include "hambridge/plugin.hpp"

namespace hambridge::saamfram {

/// Without a D-STAR module letter, as in "N0CALL B".
std::string callsign_of(const station_settings& own);

option_table option_rows();
std::vector<option_problem> check_options(const options& given, const station_settings& own);
std::vector<option_problem> check_instances(const options& given,
                                            const std::vector<instance_info>& all);

}  // namespace hambridge::saamfram
