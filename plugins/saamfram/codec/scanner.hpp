#pragma once

#include <optional>
#include <variant>

#include "codec/command.hpp"
#include "codec/mending.hpp"

namespace hambridge::saamfram {

/// The fragments of one transmission, or of as much of it as was heard without a break.
struct burst {
  opening start{};
  std::string closed_by{};
  bool closed = false;   ///< Its end was heard, so the sender is listening now.
  bool has_eom = false;  ///< Only a first send has.
  std::vector<fragment> fragments{};
  int damaged = 0;
  std::vector<unsound_text> unsound{};
};

using scanned = std::variant<burst, command, premessage>;

/// Reads one channel's characters, however they are split and whatever noise is among them.
/// Commands count only outside fragments. Whoever tunes in late cannot tell at once where it is, so
/// commands are held back until what follows shows that they were no fragment's text.
class scanner {
 public:
  static constexpr std::size_t max_outside = 1024;
  static constexpr std::size_t max_unsound = 8192;
  static constexpr std::size_t max_burst_bytes = std::size_t{256} << 10;

  explicit scanner(wire_format format) : format_(format) {}

  std::vector<scanned> feed(std::string_view bytes);
  /// The transmission has ended.
  std::vector<scanned> finish();
  /// Characters keep coming but no tag has for too long: the message is over, and this is noise.
  std::vector<scanned> give_up_burst();

  /// The sender has fallen silent, so the commands held back were its last words.
  std::vector<scanned> release_commands();
  [[nodiscard]] bool holds_commands() const { return !held_.empty(); }

  /// The burst that is being heard, if any.
  [[nodiscard]] const std::optional<burst>& current() const { return burst_; }

 private:
  void scan(bool final);
  /// How many characters of the tag it used: 0 if more must come first.
  std::size_t read_general_tag(std::string_view text, bool final);
  std::size_t read_js8_tag(std::string_view text, bool final);
  void add_text(std::string_view text);
  bool close_with(std::string_view checksum);
  /// Keeps the first `length` characters for mending, and forgets the rest.
  void set_unsound_aside(std::size_t length, int index_after = -1);
  void open_fragment(int index, int total);
  void close_fragment(bool sound);
  void find_general_end(bool final);
  void find_js8_end(bool final);
  [[nodiscard]] bool is_in_kcan() const;
  void read_outside(text_end end);
  void pass_on_held(bool with_commands = true);
  void end_burst();

  wire_format format_;
  std::string unread_;
  std::string outside_;
  std::optional<fragment> open_;
  std::string since_sound_;             // All that has come since the last sound fragment.
  std::optional<fragment> last_start_;  // The last start tag in that, without its text.
  std::size_t last_tag_at_ = 0;
  std::size_t last_text_at_ = 0;
  std::optional<burst> burst_;
  std::size_t burst_bytes_ = 0;
  bool after_fragment_ = false;  // `outside_` starts right behind one.
  std::vector<scanned> held_;
  std::size_t read_since_held_ = 0;
  std::vector<scanned> out_;
};

}  // namespace hambridge::saamfram
