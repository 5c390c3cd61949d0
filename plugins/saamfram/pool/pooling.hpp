#pragma once

#include "pool/fragment_pool.hpp"
#include "session/inbox.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// Joins the pool to the bus: publishes the fragments that we hear, and takes in those of peers.
class pooling {
 public:
  /// `on_whole` gets a message that no reception of ours has completed, perhaps more than once.
  pooling(station& shared, std::function<void(const inbox::delivery&)> on_whole);

  /// A name for the fragments of one transmission.
  std::string new_stream();
  void share(const std::string& stream, const std::string& sender, std::vector<fragment> heard,
             std::vector<fragment> damaged = {});
  void end_session(const std::string& sender) { pool_.end_session(sender); }

  /// What we may claim to hold in answer to the sender of `own`.
  [[nodiscard]] fragment_pool::combination add_to(const inbox::holding& own) const;

 private:
  void hear(const record& event);
  void try_to_complete(const fragment_pool::report& latest);

  station& station_;
  context& host_;
  std::function<void(const inbox::delivery&)> on_whole_;
  fragment_pool pool_;
  std::uint64_t streams_;
};

}  // namespace hambridge::saamfram
