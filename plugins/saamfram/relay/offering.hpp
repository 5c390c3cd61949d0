#pragma once

#include "relay/agenda.hpp"
#include "relay/mailbox.hpp"
#include "sending.hpp"

namespace hambridge::saamfram {

/// The holder's side of store and forward: announces what waits, pushes it to a recipient that is
/// heard, and answers those who ask for it. Every try is counted on disk, and all are bounded.
class offering {
 public:
  static constexpr int max_pushes = 8;  ///< Of a message to one recipient.
  static constexpr int pushes_for_one_hearing = 2;
  static constexpr int max_answers = 20;  ///< For a message: to each recipient, and to all others.
  static constexpr std::size_t max_stations = 1000;
  static constexpr std::chrono::minutes reach_time{30};

  offering(station& shared, mailbox& mail, agenda& errands, sending& sender);

  /// A message is whole now, or may be forwarded now.
  void consider(const mail_item& item);
  void heard_station(const std::string& callsign);
  void hear(const command& heard);
  void hear(const premessage& heard);
  /// Another station is sending this message.
  void stand_down(const std::string& id);

 private:
  struct sighting {
    time_point time;
    std::map<std::string, int> pushes{};  // Since then, by key.
  };
  struct offer {
    std::string key;
    std::string recipient;
    int times_asked;
  };

  [[nodiscard]] bool is_kept_trying(const mail_item& item) const;
  [[nodiscard]] bool is_pushed(const mail_item& item) const {
    return is_relay_ || is_kept_trying(item);
  }
  [[nodiscard]] bool may_serve(const mail_item* item) const;
  [[nodiscard]] std::vector<std::string> waiting_for(const std::string& key) const;

  void plan_announcement(const mail_item& item);
  void announce(const std::string& key, const std::function<void(bool)>& ended);
  void announce_calls();
  void list_for(const std::vector<std::string>& query);

  void plan_push(const mail_item& item, const std::string& recipient, duration delay);
  void push(const std::string& key, const std::string& recipient);
  void ask_if_ready(const offer& next);
  void hear_readiness(const command& heard);

  bool take_answer(const std::string& key, const std::string& asker);
  void answer_query(const command& asked, const mail_item& item);
  void answer_request(const command& asked);
  void send_held_fragments(const command& asked, const mail_item& partial, int size);
  [[nodiscard]] mail_text text_for(const mail_item& item, const std::string& recipient) const;
  void send_whole(const mail_item& item, const std::string& to);
  void send(const mail_item& item, const std::string& to, std::vector<std::string> pieces,
            index_set only = {});

  station& station_;
  context& host_;
  mailbox& mail_;
  agenda& agenda_;
  sending& sending_;
  bool is_relay_;
  std::map<std::string, sighting> sightings_;
  std::optional<offer> offer_;
  std::optional<time_point> last_calls_;
};

}  // namespace hambridge::saamfram
