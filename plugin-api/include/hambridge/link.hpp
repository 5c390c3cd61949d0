#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "hambridge/result.hpp"
#include "hambridge/time.hpp"

namespace hambridge {

enum class link_kind : std::uint8_t {
  stream,  ///< Any bytes, in order.
  modem,   ///< Text through a modem program; a write completes when the transmission has ended.
  frames,  ///< A modem that sends capitals in time slots, checks each frame, and has sub-channels.
};

std::string_view to_string(link_kind kind);

/// For a protocol to answer with while its link is down.
failure radio_unreachable();

/// For a command that was dropped before any of it was sent. Its code is `cancelled`.
failure no_longer_wanted();

/// What a frames link delivers where it knows that frames were lost.
inline constexpr std::string_view lost_frames_marker = "\u2026\u2026";

/// The first `<NAME>` in a text. A frames link refuses these, as its program would expand them as
/// macros and has no escape.
std::optional<std::string_view> find_macro(std::string_view text);

/// A write's failure when nobody can have received it, as after a collision. The gate sends it
/// again, a few times, when the link is up and no longer busy.
failure not_heard(std::string why);

/// The airtime of a link that is itself the transmitter, and completes a write when it has ended.
struct block_timing {
  duration lead{};  ///< Before the first block.
  duration block_time{};
  std::size_t block_bytes = 1;
  std::size_t added_bytes = 0;

  [[nodiscard]] duration airtime_of(std::size_t bytes) const {
    const auto blocks = (bytes + added_bytes + block_bytes - 1) / block_bytes;
    return lead + block_time * static_cast<duration::rep>(blocks);
  }

  friend bool operator==(const block_timing&, const block_timing&) = default;
};

/// What a transport knows of its far end. Most of it is of a modem in its present mode.
struct link_traits {
  std::string mode{};
  double characters_per_second = 0;
  duration overhead{};    ///< Airtime of a transmission beyond its characters.
  duration slot{};        ///< Of a frames link: the time from one frame to the next.
  duration turnaround{};  ///< From another station's last character until we may key.
  std::optional<std::uint8_t> radio_address{};  ///< Its CI-V address, if the radio has told it.
  duration longest_pause{};  ///< Between two characters of one transmission, as they are decoded.
  /// From a sender's unkeying until its last character is decoded. Negative if that comes first.
  duration decoding_lag{};
  std::optional<time_point> a_slot_start{};  ///< Of a frames link, if it knows when slots begin.
  std::optional<block_timing> timing{};  ///< The gate goes by this, whatever a protocol estimates.

  friend bool operator==(const link_traits&, const link_traits&) = default;
};

/// When the first slot begins that does not begin before `earliest`. That itself if it is unknown.
inline time_point slot_from(const link_traits& modem, time_point earliest) {
  if (!modem.a_slot_start || modem.slot <= duration()) {
    return earliest;
  }
  return earliest + ((*modem.a_slot_start - earliest) % modem.slot + modem.slot) % modem.slot;
}

/// How far into a slot a transmission can still begin in it.
inline duration latest_join(const link_traits& modem) {
  return modem.slot / 12;
}

struct link_handlers {
  /// `channel` tells a modem's sub-channels apart. It is 0 on a stream.
  std::function<void(std::string_view bytes, int channel)> on_data{};
  std::function<void(bool up)> on_state{};
  /// The transport knows that the transmission it was receiving there has ended.
  std::function<void(int channel)> on_end{};
};

/// Bytes that key a transmitter, and what the gate must know about them.
struct transmission {
  std::string bytes{};
  std::string content{};  ///< What the transmit log shows.
  duration airtime{};
  /// Airtime of the later parts of the same message. The first waits until the budget covers all.
  duration airtime_to_follow{};
  /// How long the radio is left alone once the bytes are written.
  duration quiet_after{};
  /// `request::number()` of the request that this serves, if any.
  std::optional<std::uint64_t> cause{};
  /// How long it may wait for the radio. A request's first transmission waits until it expires.
  duration patience = std::chrono::minutes(1);
  /// For a radio keyed by command: the gate calls this and writes no bytes, and the radio counts as
  /// on the air until the completion is called. `airtime` is then only the most that it may take.
  /// Once begun, it outlasts its request. `ptt_keeper` is the usual way to use it.
  /// With no `airtime` it is a command that only might key, and can go while PTT is held.
  std::function<void(completion)> perform{};
  /// It tells another station that its message has come, or what is missing, and so goes first.
  /// Anything else without a `cause` is automatic traffic, and goes last.
  bool is_acknowledgement = false;
  /// How long other protocols on the link then wait, so that an answer can come. This instance's
  /// next transmission ends that.
  duration keeps_link_for{};
};

/// A protocol's end of a link. Handlers and completions are never called from inside these calls.
class link {
 public:
  virtual ~link() = default;

  virtual void listen(link_handlers handlers) = 0;
  [[nodiscard]] virtual link_kind kind() const = 0;
  [[nodiscard]] virtual bool up() const = 0;
  [[nodiscard]] virtual const link_traits& traits() const = 0;
  /// Somebody else is on the air. The gate waits for that by itself.
  [[nodiscard]] virtual bool busy() const = 0;

  /// Whether the gate has let this or another instance key the radio by command, until now.
  [[nodiscard]] virtual bool is_keyed() const { return false; }

  /// Sends through the transmit gate.
  virtual void transmit(transmission what, completion done) = 0;
  /// Fails this instance's transmissions with `why`, cutting off one that is under way.
  /// True if there was such a one.
  virtual bool withdraw(failure why) = 0;
  /// Sends bytes that cannot key a radio. Refused unless the descriptor sets `writes_control`.
  virtual void write(std::string bytes, completion done) = 0;
  /// Bytes that the host writes if this instance ends or fails while they are set: an unkey.
  virtual void set_last_words(std::string bytes) = 0;
  /// The radio has asked for a pause (true), or for more (false).
  virtual void hold(bool held) = 0;
  /// Other stations are in an exchange of this protocol. Others on the link wait until it is over.
  virtual void keep(bool /*kept*/) {}
  /// The far end has stopped answering. A transport that can, connects again.
  virtual void reconnect() {}
  /// On stopping: leaves the start of an unfinished frame for the instance that takes over.
  virtual void put_back(std::string bytes) = 0;
  /// A `write` for a command that must not arrive late, such as one that `perform` sends. It may
  /// have to wait behind other writes, so `wanted` is asked once, when its turn has come. If that
  /// says no, nothing is sent, and the write fails with `no_longer_wanted()`.
  virtual void write_if(std::function<bool()> wanted, std::string bytes, completion done);
};

/// What a transport implements. The host starts one write at a time, and only while the link is up.
class link_driver {
 public:
  virtual ~link_driver() = default;

  /// `done` is called when the bytes have left. It need not be called once the link is down.
  virtual void write(std::string bytes, completion done) = 0;
  /// Discards whatever has not left yet, at once. The write's `done` need not be called.
  virtual void cancel_write() = 0;
  /// Pauses a write in the middle, where the medium allows it.
  virtual void hold(bool /*held*/) {}
  /// Back-pressure: stop taking bytes from the device until told otherwise.
  virtual void pause_reading(bool /*paused*/) {}
  /// Drops the connection, and makes a new one.
  virtual void reconnect() {}
};

/// Where a transport reports what happens on its link.
class link_port {
 public:
  virtual ~link_port() = default;

  virtual void set_up(bool up) = 0;
  virtual void receive(std::string_view bytes, int channel) = 0;

  virtual void set_traits(link_traits traits) = 0;

  // For a transport that knows the channel, as a modem does

  virtual void set_busy(bool busy) = 0;
  virtual void end_reception(int channel) = 0;
};

}  // namespace hambridge
