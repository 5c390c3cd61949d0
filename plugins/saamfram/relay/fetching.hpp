#pragma once

#include "receiving.hpp"
#include "relay/agenda.hpp"
#include "relay/mailbox.hpp"

namespace hambridge::saamfram {

/// The recipient's side of store and forward: asks for what we hold only a part or a stub of, and
/// says whether we want what is offered.
class fetching {
 public:
  fetching(station& shared, mailbox& mail, agenda& errands, receiving& receiver);

  /// More of an incomplete message has been heard, or it has been announced.
  void consider(const mail_item& item);
  void hear(const command& heard);
  void hear(const premessage& heard);

  /// The command that asks `holder` for what we lack, or with no holder, the group.
  command request_for(const mail_item& item, const std::string& holder);
  /// After the operator's own request: follows it up as it would one of its own.
  void follow_up(const std::string& key);

 private:
  [[nodiscard]] bool has_whole(const std::string& id) const;
  [[nodiscard]] bool is_wanted(const mail_item* item, int extra_tries = 0) const;
  void plan(const mail_item& item, duration delay, bool was_offered);
  void ask(const std::string& key, const std::string& holder);
  void answer_readiness(const command& asked);

  station& station_;
  context& host_;
  mailbox& mail_;
  agenda& agenda_;
  receiving& receiving_;
  std::optional<time_point> last_query_;
};

}  // namespace hambridge::saamfram
