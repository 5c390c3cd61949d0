#pragma once

#include <deque>
#include <memory>
#include <set>

#include "links/link_inbox.hpp"

namespace hambridge::host {

class wire;

enum class link_news : std::uint8_t { up, down, in, end, out };
using link_tap = std::function<void(const wire&, link_news, std::string_view bytes, int channel)>;

/// The host's side of one link. It outlives restarts of the instances at both ends. Each
/// protocol on it gets all that arrives, in an inbox of its own.
class wire final : public link_port, public std::enable_shared_from_this<wire> {
 public:
  static constexpr std::size_t pause_bytes = std::size_t{64} << 10;
  static constexpr std::size_t max_writes = 64;
  static constexpr std::size_t most_first_bytes = 4096;

  enum class flow : std::uint8_t {
    open,
    stalled,  ///< The journal is behind: deliver nothing.
    closing,  ///< Deliver what has come, and read no more.
  };

  /// `on_change` is posted when `up`, `held`, `busy` or a keeper changes.
  wire(scheduler& loop, std::string name, link_kind kind, reporter& report, task on_change);

  // The transport's end

  void attach_driver(link_driver& driver, std::shared_ptr<task_guard> guard);
  void detach_driver();
  void set_up(bool up) override;
  void receive(std::string_view bytes, int channel) override;
  void set_traits(link_traits traits) override { traits_ = std::move(traits); }
  void set_busy(bool busy) override;
  void end_reception(int channel) override;

  // The protocols' end, each by its instance's name. Their callbacks must be guarded already.

  void listen(const std::string& user, link_handlers handlers);
  void stop_listening(const std::string& user);
  void put_back(const std::string& user, std::string bytes);
  /// The link is held for as long as any of them holds it.
  void hold(const std::string& user, bool held);
  void keep(const std::string& user, bool kept);
  /// Another protocol that keeps the link from this one, or "".
  [[nodiscard]] std::string keeper_beside(const std::string& user) const;
  void set_last_words(const std::string& user, std::string bytes) {
    last_words_[user] = std::move(bytes);
  }
  void reconnect();
  void say_last_words(const std::string& user);
  /// Returns a number for `cancel`. `wanted` is asked just before the transport gets the bytes.
  std::uint64_t write(std::string bytes, completion done, std::function<bool()> wanted = {});
  /// The write's completion is not called.
  void cancel(std::uint64_t number);

  /// Hears all that crosses it. It must not call the wire.
  link_tap tap;

  void set_flow(flow mode);
  /// The protocols that are configured for it. With none, what arrives is discarded.
  void set_users(const std::vector<std::string>& users);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] link_kind kind() const { return kind_; }
  [[nodiscard]] bool up() const { return up_; }
  [[nodiscard]] bool held() const { return !holders_.empty(); }
  [[nodiscard]] bool busy() const { return busy_; }
  [[nodiscard]] const link_traits& traits() const { return traits_; }
  /// The first to arrive since it was last up, to tell what is at the far end.
  [[nodiscard]] const std::string& first_bytes() const { return first_bytes_; }

 private:
  struct pending_write {
    std::uint64_t number;
    std::string bytes;
    completion done;
    std::function<bool()> wanted;
  };

  void tell_tap(link_news what, std::string_view bytes = {}, int channel = 0) const;
  void later(void (wire::*step)());
  void tell_driver(std::function<void(link_driver&)> order);
  void accept(const link_inbox::arrival& item);
  void set_holders(std::set<std::string> holders);
  void update_reading();
  void start_write();
  void written(std::uint64_t number, const std::optional<failure>& outcome);

  scheduler& loop_;
  std::string name_;
  link_kind kind_;
  link_traits traits_;
  reporter& report_;
  task on_change_;
  link_driver* driver_ = nullptr;
  std::shared_ptr<task_guard> driver_guard_;
  std::map<std::string, std::shared_ptr<link_inbox>> inboxes_;
  std::set<std::string> holders_;
  std::set<std::string> keepers_;
  std::deque<pending_write> writes_;
  std::uint64_t writes_made_ = 0;
  std::map<std::string, std::string> last_words_;
  std::string first_bytes_;
  flow flow_ = flow::open;
  bool up_ = false;
  bool busy_ = false;
  bool paused_ = false;
  bool writing_ = false;
};

}  // namespace hambridge::host
