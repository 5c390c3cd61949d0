#pragma once

#include <list>

#include "codec/scanner.hpp"
#include "hambridge/time.hpp"
#include "session/assembly.hpp"
#include "session/overheard_acks.hpp"

namespace hambridge::saamfram {

/// The recipient's side of every session within earshot, whoever it is for.
///
/// A poll names no message, so an ACK is a claim about whichever message the sender has in mind.
/// Whenever that might not be the one we hold, we ask for the fragments with its id again.
class inbox {
 public:
  static constexpr std::size_t max_receptions = 32;
  static constexpr std::chrono::hours keep_time{1};

  struct delivery {
    std::string from;  ///< Empty if noise took both copies of the callsign.
    message content;
    std::string body;
    std::vector<std::string> sites{};  ///< The gateways whose fragments went into it, if pooled.
  };

  /// What we have of a message that is not whole.
  struct holding {
    std::string sender;
    assembly pieces;
    time_point since{};  ///< From when it is sure to be the message that the sender has in mind.
    bool is_polled = false;
  };

  struct outcome {
    std::optional<delivery> delivered{};
    std::optional<holding> held{};
    std::optional<command> reply{};
    std::optional<failure> rejected{};
    std::size_t mended = 0;
    overheard_acks::fragments_sent sent{};
  };

  struct moment {
    time_point now;
    duration memory;
  };

  /// The fragments kept from earlier of the message with that id.
  using recaller = std::function<std::vector<fragment>(const std::string& id)>;

  inbox(std::string callsign, wire_format format, recaller recall)
      : callsign_(std::move(callsign)), format_(format), recall_(std::move(recall)) {}

  outcome hear(const burst& heard, int channel, moment at);
  outcome hear(const command& heard, int channel, moment at);

  /// We are asking `sender` for the rest of `pieces`. Unless we are a recipient, nothing is
  /// answered: Saam-Mail would take our ACK for the recipient's.
  void expect_resend(const std::string& sender, assembly pieces, bool is_recipient, moment at);
  [[nodiscard]] holding holding_from(const std::string& sender, moment at);
  /// Takes a whole message from elsewhere as the sender's, if it is for us. False if it is not.
  bool adopt(const std::string& sender, const assembly& whole, moment at);
  /// Of the session that this station is holding now. Empty if in doubt.
  [[nodiscard]] std::string id_sent_by(const std::string& sender, moment at) const;

  /// Whether somebody else's session seems to be going on.
  [[nodiscard]] bool has_live_session(moment at) const;

 private:
  struct reception {
    assembly pieces;
    int channel = 0;
    std::set<std::string> names{};  // Every way in which the sender's callsign was heard.
    std::string sender{};           // Set once two of them agree.
    std::string signed_by{};        // Who closed a transmission of it that no other had opened.
    std::optional<message> complete{};
    bool first_send_over = false;
    bool ended = false;      // By EOS or ABORT.
    bool our_turn = false;   // We have sent a KCAN, and the sender has not moved on.
    bool is_for_us = false;  // We are listed, or the sender has resent it to us.
    bool is_silent = false;
    bool has_recalled = false;
    time_point heard{};
    time_point since{};

    [[nodiscard]] std::string best_name() const;
  };

  reception& reception_for(const burst& heard, int channel, moment at);
  reception& begin_reception(int channel, moment at);
  reception* find_by_name(const std::string& name);
  reception* find_for_poll(const std::string& sender, int channel, moment at);
  static void note_names(reception& of, const std::vector<std::string>& names);
  static bool is_other_message(const reception& held, const burst& heard);
  static void doubt(reception& held, moment at);
  void recall_into(reception& held) const;
  static void report(const reception& held, outcome& out);
  void try_to_complete(reception& held, outcome& out) const;
  command answer(reception* held, const std::string& sender, moment at) const;

  std::string callsign_;
  wire_format format_;
  recaller recall_;
  std::list<reception> receptions_;  // The latest first.
};

}  // namespace hambridge::saamfram
