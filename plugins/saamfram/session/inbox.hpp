#pragma once

#include <list>

#include "codec/scanner.hpp"
#include "hambridge/time.hpp"
#include "session/assembly.hpp"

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
  };

  struct outcome {
    std::optional<delivery> delivered{};
    std::optional<command> reply{};
    std::optional<failure> rejected{};
  };

  struct moment {
    time_point now;
    duration memory;
  };

  inbox(std::string callsign, wire_format format)
      : callsign_(std::move(callsign)), format_(format) {}

  outcome hear(const burst& heard, int channel, moment at);
  outcome hear(const command& heard, int channel, moment at);

  /// Whether somebody else's session seems to be going on.
  [[nodiscard]] bool has_live_session(moment at) const;

 private:
  struct reception {
    assembly pieces;
    int channel = 0;
    std::set<std::string> names{};  // Every way in which the sender's callsign was heard.
    std::string sender{};           // Set once two of them agree.
    std::optional<message> complete{};
    bool first_send_over = false;
    bool ended = false;      // By EOS or ABORT.
    bool our_turn = false;   // We have sent a KCAN, and the sender has not moved on.
    bool is_for_us = false;  // We are listed, or the sender has resent it to us.
    time_point heard{};

    [[nodiscard]] std::string best_name() const;
  };

  reception& reception_for(const burst& heard, int channel, moment at);
  reception& begin_reception(int channel);
  reception* find_by_name(const std::string& name);
  reception* find_for_poll(const std::string& sender, int channel, moment at);
  static void note_names(reception& of, const std::vector<std::string>& names);
  static bool is_other_message(const reception& held, const burst& heard);
  static void doubt(reception& held);
  void try_to_complete(reception& held, outcome& out) const;
  command answer(reception* held, const std::string& sender) const;

  std::string callsign_;
  wire_format format_;
  std::list<reception> receptions_;  // The latest first.
};

}  // namespace hambridge::saamfram
