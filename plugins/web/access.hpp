#pragma once

#include "hambridge/plugin.hpp"
#include "http.hpp"

namespace hambridge::web {

/// Who may use the page. Without a token that is any program on this computer, but no web site
/// that a browser on it happens to show.
class access_rules {
 public:
  explicit access_rules(const options& given);

  /// For every request: it must name us, and not come from another site's page.
  [[nodiscard]] std::optional<failure> check_site(const http_request& asked) const;
  [[nodiscard]] std::optional<failure> check_token(const http_request& asked) const;

  static std::vector<option_problem> check_options(const options& given,
                                                   const station_settings& station);

 private:
  std::string token_;
  std::vector<std::string> hosts_;
};

}  // namespace hambridge::web
