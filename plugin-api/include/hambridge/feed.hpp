#pragma once

#include <cstdint>
#include <optional>

#include "hambridge/record.hpp"

namespace hambridge {

/// A durable consumer's view of the journal: all traffic events, peers' too, and the responses to
/// its own requests, in order. Whatever it has not acknowledged comes again after a restart.
class feed {
 public:
  virtual ~feed() = default;

  /// The next record. After a null, the feed's `on_ready` is called when there may be more.
  virtual record_ptr next() = 0;
  /// Everything up to and including `sequence` has been dealt with.
  virtual void acknowledge(std::int64_t sequence) = 0;
  /// Makes `next` start again at the first record that is not acknowledged.
  virtual void rewind() = 0;
  /// A response that `next` has yet to reach, out of its turn, or null. `on_ready` is called when
  /// there is one. Each is given once, and still comes from `next`. Of a flood, the last 256 are.
  virtual record_ptr next_response() { return nullptr; }
};

/// Selects journalled events, newest first. An empty member selects everything.
struct history_query {
  std::optional<wall_time> since{};
  std::optional<wall_time> until{};  ///< Not included.
  std::string type{};
  std::string source{};
  std::string station{};                 ///< The gateway that published it.
  std::string peer{};                    ///< The station heard, in any letter case.
  std::optional<std::int64_t> before{};  ///< A sequence number, for paging.
  std::optional<std::int64_t> after{};   ///< Likewise. The oldest then come first.
  std::vector<std::string> types{};      ///< Any of these.
  std::string words{};                   ///< In one of its values, with A to Z in any case.
  std::string audience{};                ///< Adds the responses to this instance's requests.
  int limit = 100;                       ///< At most `max_history_page`.
  /// A page also ends soon after its records have this many bytes of `fields`. At most 8 MiB.
  std::size_t max_bytes = std::size_t{8} << 20;
};

inline constexpr int max_history_page = 1000;

using history_handler = std::function<void(const result<std::vector<record_ptr>>&)>;

}  // namespace hambridge
