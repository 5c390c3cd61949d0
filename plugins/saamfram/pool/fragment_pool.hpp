#pragma once

#include <list>

#include "hambridge/time.hpp"
#include "session/assembly.hpp"

namespace hambridge::saamfram {

/// What each site of a club has heard lately, and what can be made of it together.
///
/// Most fragments name neither their message nor their sender, and a peer may be wrong or lying.
/// So reports are kept apart, and combinations of those that could belong together are tried until
/// one passes the whole message's checksum.
class fragment_pool {
 public:
  static constexpr std::size_t max_fragments = 512;
  static constexpr std::size_t max_report_bytes = std::size_t{32} << 10;
  static constexpr std::size_t max_reports_of_a_site = 8;
  static constexpr std::size_t max_partners = 10;
  static constexpr int max_attempts = 16;
  static constexpr std::chrono::minutes keep_time{10};

  /// The fragments of one transmission, as one site has them.
  struct report {
    std::string site;
    std::string stream;
    std::string sender;  ///< Empty if it was not heard.
    assembly pieces;
    time_point updated;
  };

  struct combination {
    assembly pieces;
    std::vector<std::string> sites{};
    std::string sender{};
    std::optional<std::string> body{};  ///< If it is whole and passes the checksum.
  };

  explicit fragment_pool(wire_format format) : format_(format) {}

  /// Adds to the site's report of that stream. Fails, and adds nothing, beyond the limits.
  result<const report*> add(const std::string& site, const std::string& stream,
                            const std::string& sender, const std::vector<fragment>& heard,
                            time_point when, const std::vector<fragment>& damaged = {});
  /// A session has ended, so nothing heard of it can be what a later poll is about.
  void end_session(const std::string& sender);

  /// The whole message, from as few sites as can give it. Failing that, the most that fits
  /// together; but only `seed` if that is all there and fails the checksum.
  [[nodiscard]] combination combine(const report& seed, time_point since) const;

 private:
  [[nodiscard]] combination mended(const combination& sound, time_point since) const;
  [[nodiscard]] std::vector<const report*> partners_of(const report& seed, time_point since) const;

  wire_format format_;
  std::list<report> reports_;  // The latest first.
};

}  // namespace hambridge::saamfram
