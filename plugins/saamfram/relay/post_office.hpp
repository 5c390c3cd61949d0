#pragma once

#include "relay/fetching.hpp"
#include "relay/offering.hpp"

namespace hambridge::saamfram {

/// Files what is heard and sent into the mailbox, learns who has what, and passes the rest on to
/// the two sides of store and forward.
class post_office {
 public:
  post_office(station& shared, mailbox& mail, receiving& receiver, sending& sender);

  void hear(const command& heard);
  void hear(const premessage& heard);
  /// Between other stations, and about that message.
  void hear_ack(const command& ack, const std::string& id);
  void file(const inbox::delivery& whole);
  void file(const inbox::holding& part);
  void file_own(const draft& own, bool is_released);
  void heard_station(const std::string& callsign) { offering_.heard_station(callsign); }

  void pull(const request<pull_message>& asked);

 private:
  /// The item for an id, or a new one. Nothing if we do not keep such a message.
  [[nodiscard]] std::optional<mail_item> item_for(const std::string& id,
                                                  const std::vector<std::string>& recipients) const;
  [[nodiscard]] bool is_same_message(const mail_item& item, const message& content) const;
  void file_whole(const message& content, const std::string& body, const std::string& from);
  void hear_sibling(const record& event);
  void answer_info(const premessage& asked);

  station& station_;
  context& host_;
  mailbox& mail_;
  receiving& receiving_;
  agenda agenda_;
  offering offering_;
  fetching fetching_;
  std::map<std::string, time_point> info_given_;
};

}  // namespace hambridge::saamfram
