#pragma once

#include "forms/library.hpp"
#include "hambridge/context.hpp"
#include "session/draft.hpp"
#include "session/timing.hpp"

namespace hambridge::saamfram {

/// What the receiving and the sending half of an instance share.
struct station {
  context& host;
  hambridge::link& link;
  drafting_rules rules;
  std::vector<std::string> groups;
  form_library forms;
  loss_estimate loss;
  time_point last_heard{};  ///< Any character at all.

  [[nodiscard]] timing times() const { return {link.traits(), host.options()}; }

  [[nodiscard]] transmission to_transmit(std::string text) const {
    const auto airtime = times().airtime(text.size());
    return {.bytes = text, .content = std::move(text), .airtime = airtime};
  }
};

}  // namespace hambridge::saamfram
