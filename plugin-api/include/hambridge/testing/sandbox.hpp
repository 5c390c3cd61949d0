#pragma once

#include <deque>
#include <map>

#include "hambridge/plugin.hpp"
#include "hambridge/testing/manual_scheduler.hpp"
#include "hambridge/testing/ports.hpp"

namespace hambridge::testing {

/// A link with nothing behind it: the test plays the radio.
class fake_link final : public link {
 public:
  fake_link(scheduler& loop, link_kind kind) : loop_(loop), kind_(kind) {}

  void listen(link_handlers handlers) override { handlers_ = std::move(handlers); }
  [[nodiscard]] link_kind kind() const override { return kind_; }
  [[nodiscard]] bool up() const override { return up_; }
  [[nodiscard]] const link_traits& traits() const override { return modem; }
  [[nodiscard]] bool busy() const override { return is_busy && is_busy(); }
  void transmit(transmission what, completion done) override;
  bool withdraw(failure /*why*/) override { return ++withdrawals > 0; }
  void write(std::string bytes, completion done) override;
  void write_if(std::function<bool()> wanted, std::string bytes, completion done) override;
  void set_last_words(std::string bytes) override { last_words = std::move(bytes); }
  void hold(bool on) override { held = on; }
  void keep(bool on) override { kept = on; }
  void reconnect() override { ++reconnections; }
  void put_back(std::string bytes) override { left_over = std::move(bytes); }

  void receive(std::string_view bytes, int channel = 0) const;
  void end_reception(int channel = 0) const;
  void set_up(bool up);
  void set_kind(link_kind kind) { kind_ = kind; }
  /// While it is, control writes wait in their order, as they would behind a slow write.
  void set_congested(bool is_congested);

  std::vector<transmission> transmitted;
  std::string written;
  std::string left_over;
  std::string last_words;
  bool held = false;
  bool kept = false;
  int withdrawals = 0;
  int reconnections = 0;
  link_traits modem;
  std::function<bool()> is_busy;
  /// If set, it takes the transmissions and completes them. Otherwise they complete at once.
  std::function<void(transmission, completion)> on_transmit;
  /// Likewise for control writes.
  std::function<void(std::string, completion)> on_write;
  /// If set, transmissions fail with it, as they would at a closed gate.
  std::optional<failure> refusal;

 private:
  scheduler& loop_;
  link_kind kind_;
  link_handlers handlers_;
  bool up_ = true;
  bool is_congested_ = false;
  std::vector<task> waiting_;
};

/// A store that keeps nothing on disk. Copy `values` to another sandbox to imitate a restart.
class memory_store final : public store {
 public:
  explicit memory_store(scheduler& loop) : loop_(loop) {}

  [[nodiscard]] std::optional<json> get(const std::string& key) const override;
  [[nodiscard]] std::vector<std::string> keys(const std::string& prefix) const override;
  bool put(const std::string& key, const json& value) override;
  void erase(const std::string& key) override { values.erase(key); }
  void when_saved(completion saved) override;

  std::map<std::string, json> values;
  /// If set, `when_saved` fails with it.
  std::optional<failure> fault;

 private:
  scheduler& loop_;
};

/// A journal that keeps nothing on disk.
class memory_feed final : public feed {
 public:
  record_ptr next() override { return position_ < records.size() ? records[position_++] : nullptr; }
  void acknowledge(std::int64_t sequence) override { acknowledged = sequence; }
  void rewind() override { position_ = static_cast<std::size_t>(acknowledged); }

  std::vector<record_ptr> records;  ///< Numbered from 1.
  std::int64_t acknowledged = 0;
  task on_ready;

 private:
  std::size_t position_ = 0;
};

/// Runs one plugin with a manual clock and a fake link, and no host. It opens no
/// device and stores nothing. Exceptions from the plugin reach the caller.
class sandbox : public context {
 public:
  /// Throws std::invalid_argument if the options do not pass the plugin's table and check.
  /// Several sandboxes may share a clock, but must then be destroyed together.
  explicit sandbox(
      descriptor plugin, const std::map<std::string, std::string>& given = {},
      station_settings station = {.callsign = "N0CALL", .transmit = true},
      std::shared_ptr<manual_scheduler> shared_clock = std::make_shared<manual_scheduler>());
  ~sandbox() override;

  // What a test does

  void start();
  void stop();
  /// Delivers an event as if `source` had published it.
  template <event_message T>
  void hear(const std::string& source, const T& message) {
    deliver(make_record(source, emits<T>(), encode(message)));
  }
  /// Likewise for a record, which with `via` is a peer's.
  void deliver(record message);
  /// Ends `requests[index]`, one of those that the plugin has made.
  void answer(std::size_t index, const result<json>& outcome = json::object());
  /// Makes a request of the plugin. The response is filled in when the request ends.
  std::shared_ptr<const response> ask(const std::string& name, const json& fields);
  template <request_message T>
  std::shared_ptr<const response> ask(const T& body) {
    return ask(std::string(T::info.name), encode(body));
  }

  // What a test sees

  template <event_message T>
  [[nodiscard]] std::vector<T> published() const {
    std::vector<T> found;
    for (const auto& each : events) {
      if (each->type == T::info.name) {
        found.push_back(decode<T>(json::parse(each->fields)));
      }
    }
    return found;
  }

  std::shared_ptr<manual_scheduler> clock_owner;
  manual_scheduler& clock = *clock_owner;
  fake_link radio;
  std::map<std::string, fake_port> offered;
  memory_store storage{clock};
  memory_feed journal;
  std::vector<instance_info> others;  ///< What `instances` gives.
  std::vector<record_ptr> events;
  std::vector<submission> requests;
  std::map<std::string, std::int64_t, std::less<>> counters;
  health status{.up = true};
  std::function<void(log_level, std::string_view)> on_log;

  // What the plugin sees

  [[nodiscard]] time_point now() const override { return clock.now(); }
  [[nodiscard]] wall_time wall_now() const override { return clock.wall_now(); }
  void post(task work) override { clock.post(std::move(work)); }
  std::unique_ptr<alarm> make_alarm() override { return clock.make_alarm(); }
  [[nodiscard]] const std::string& name() const override { return instance_name; }
  [[nodiscard]] const station_settings& station() const override { return station_; }
  [[nodiscard]] const hambridge::options& options() const override { return options_; }
  [[nodiscard]] const std::vector<instance_info>& instances() const override { return others; }
  void publish_fields(std::string_view type, json fields) override;
  void subscribe_records(record_handler handler) override;
  [[nodiscard]] std::vector<record_ptr> states() const override;
  void publish_from_peer(record event) override;
  void subscribe_to_peers(record_handler handler) override;
  [[nodiscard]] age_stamp stamp_now() const override;
  [[nodiscard]] duration age_since(age_stamp stamp) const override;
  [[nodiscard]] wall_time time_of(age_stamp stamp) const override;
  [[nodiscard]] std::optional<duration> age_of(const record& event) const override;
  void serve_fields(std::string_view name, request_server server) override;
  void submit(submission asked, response_handler on_response) override;
  void refuse(submission asked, failure why) override;
  hambridge::link& link() override { return radio; }
  link_port& offer(link_driver& driver, const std::string& name) override;
  hambridge::store& store() override { return storage; }
  feed& follow(task on_ready) override;
  void history(history_query query, history_handler on_result) override;
  void set_health(bool up, std::string reason) override;
  void count(std::string_view counter, std::int64_t amount) override;
  void reject(std::string_view reason, std::string_view detail) override;
  void log(log_level level, std::string_view line) override;
  boost::asio::io_context& io() override;
  std::shared_ptr<task_guard> guard() override;

  std::string instance_name = "test";

 private:
  record make_record(const std::string& source, const event_spec& spec, const json& fields);

  descriptor descriptor_;
  station_settings station_;
  hambridge::options options_;
  std::uint64_t serial_ = 0;
  std::vector<record_handler> subscribers_;
  std::vector<record_handler> peer_subscribers_;
  std::map<std::size_t, response_handler> askers_;
  std::map<std::string, record_ptr> states_;
  std::map<std::string, request_server, std::less<>> servers_;
  std::unique_ptr<plugin> plugin_;
};

}  // namespace hambridge::testing
