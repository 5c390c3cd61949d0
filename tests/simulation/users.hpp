#pragma once

#include "station.hpp"

namespace hambridge::simulation {

/// The operator and the stations on the air: what they ask and send, what they have been promised,
/// and whether that is kept.
class users {
 public:
  users(world& around, station& site);

  // The operator
  void send_text();
  void send_form();
  void repeat_a_request();
  void use_a_rig();
  void set_inhibit(bool on);

  // Others
  void hear_text();
  void leave_mail();
  void hear_form(bool is_for_us);
  void flood_the_bot();
  void flood_the_relay();

  /// What has not had a moment to reach a working disk may be lost with the process.
  void process_ended(time_point disk_has_worked_until);
  /// With everything mended and the gate open. They let time pass.
  void collect_mail();
  void check_promises();

 private:
  struct asked {
    submission request;
    std::string on_air_as{};  ///< What the radio or the recipient sees of it, if it can be told.
    bool is_stop = false;
    time_point time{};  ///< When it was last made.
    int boot = 0;       ///< When it was first made.
    bool is_queued = false;
    bool was_repeated = false;
  };

  /// Something that the gateway has to keep.
  struct kept {
    std::string words;
    time_point time;
    wall_time true_time;
    int boot;
  };

  std::string new_words(std::string_view kind);
  kept keep(std::string words);
  void ask(asked next);
  void submit(asked& next);
  void hear_record(const record& entry);
  void hear_response(asked& of, const json& answer);
  void check_failure(const asked& of, const std::string& code, const std::string& error);
  void check_requests();
  void check_history();
  void check_relay_box();
  void tidy_mailbox();
  std::vector<record_ptr> history_of(const std::string& type);

  world& world_;
  station& site_;
  int numbers_ = 0;
  std::map<std::string, asked> requests_;
  std::string last_inhibit_;
  std::vector<kept> texts_;
  std::vector<kept> forms_;
  std::vector<kept> relayed_;
  std::map<std::string, int> at_relay_;  // By peer: its forms in the relay box, at most.
  std::map<std::string, kept> mail_;     ///< By recipient.
  std::map<std::string, std::pair<kept, std::shared_ptr<const response>>>
      sessions_;  ///< By sender.
};

}  // namespace hambridge::simulation
