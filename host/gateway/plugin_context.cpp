#include "gateway/plugin_context.hpp"

#include "config/instance_facts.hpp"
#include "hambridge/text.hpp"

namespace hambridge::host {
namespace {

class guarded_alarm final : public scheduler::alarm {
 public:
  guarded_alarm(std::unique_ptr<alarm> inner, std::shared_ptr<task_guard> guard)
      : inner_(std::move(inner)), guard_(std::move(guard)) {}

  void set(time_point when, task work) override {
    inner_->set(when, guarded(guard_, std::move(work)));
  }
  void cancel() override { inner_->cancel(); }

 private:
  std::unique_ptr<alarm> inner_;
  std::shared_ptr<task_guard> guard_;
};

// The only way from a protocol to its wire, so the only way to the air.
class gated_link final : public link {
 public:
  gated_link(const services& host, const instance_settings& owner,
             std::shared_ptr<task_guard> guard)
      : host_(host), owner_(owner), wire_(host.wires.at(owner.link)), guard_(std::move(guard)) {}
  ~gated_link() override { wire_->stop_listening(owner_.name); }

  void listen(link_handlers handlers) override {
    handlers.on_data = guarded(guard_, std::move(handlers.on_data));
    handlers.on_state = guarded(guard_, std::move(handlers.on_state));
    handlers.on_end = guarded(guard_, std::move(handlers.on_end));
    wire_->listen(owner_.name, std::move(handlers));
  }
  [[nodiscard]] link_kind kind() const override { return wire_->kind(); }
  [[nodiscard]] bool up() const override { return wire_->up(); }
  [[nodiscard]] const link_traits& traits() const override { return wire_->traits(); }
  [[nodiscard]] bool busy() const override { return wire_->busy(); }
  [[nodiscard]] bool is_keyed() const override { return host_.gate.holds_ptt(owner_.radio); }

  void transmit(transmission what, completion done) override {
    if (what.perform) {
      what.perform = guarded(guard_, std::move(what.perform));
    }
    host_.gate.transmit(owner_, wire_, std::move(what), guarded(guard_, std::move(done)));
  }

  bool withdraw(failure why) override { return host_.gate.withdraw(owner_.name, why); }

  void write(std::string bytes, completion done) override {
    wire_for_control().write(std::move(bytes), guarded(guard_, std::move(done)));
  }

  // An instance that has gone wants nothing.
  void write_if(std::function<bool()> wanted, std::string bytes, completion done) override {
    wire_for_control().write(std::move(bytes), guarded(guard_, std::move(done)),
                             [guard = guard_, wanted = std::move(wanted)] {
                               bool is_wanted = false;
                               guard->run([&] { is_wanted = wanted(); });
                               return is_wanted;
                             });
  }

  void set_last_words(std::string bytes) override {
    wire_->set_last_words(owner_.name, std::move(bytes));
  }
  void hold(bool held) override { wire_->hold(owner_.name, held); }
  void keep(bool kept) override { wire_->keep(owner_.name, kept); }
  void reconnect() override { wire_->reconnect(); }
  void put_back(std::string bytes) override { wire_->put_back(owner_.name, std::move(bytes)); }

 private:
  wire& wire_for_control() {
    if (!owner_.plugin->uses.value_or(link_use()).writes_control) {
      throw std::logic_error("link::write needs writes_control in the descriptor; use transmit");
    }
    return *wire_;
  }

  const services& host_;
  const instance_settings& owner_;
  std::shared_ptr<wire> wire_;
  std::shared_ptr<task_guard> guard_;
};

[[noreturn]] void undeclared(const std::string& what) {
  throw std::logic_error("the plugin's descriptor does not declare " + what);
}

}  // namespace

plugin_context::plugin_context(const services& host, const instance_settings& settings,
                               station_settings station, reporter& report,
                               std::shared_ptr<task_guard> guard)
    : host_(host),
      settings_(settings),
      station_(std::move(station)),
      report_(report),
      guard_(std::move(guard)),
      store_(host.journal, settings.name, guard_) {}

void plugin_context::detach(const std::string& why) {
  host_.requests.release(name(), why);
  if (link_) {
    host_.wires.at(settings_.link)->say_last_words(name());
  }
  for (const auto& line : offered_) {
    line->detach_driver();
  }
}

std::unique_ptr<scheduler::alarm> plugin_context::make_alarm() {
  return std::make_unique<guarded_alarm>(host_.loop.make_alarm(), guard_);
}

void plugin_context::publish_fields(std::string_view type, json fields) {
  const auto* spec = find_named(settings_.plugin->events, type);
  if (spec == nullptr) {
    undeclared("the event " + cite(type));
  }
  host_.bus.publish(name(), *spec, std::move(fields));
}

void plugin_context::subscribe_records(record_handler handler) {
  host_.bus.subscribe(guard_, std::move(handler), bus::origin::here);
}

void plugin_context::publish_from_peer(record event) {
  if (std::ranges::count(peers_of(settings_), event.station) == 0) {
    undeclared("the peer " + cite(event.station));
  }
  // The wire does not tell an event's kind. One that no plugin here knows counts as traffic.
  for (const auto& each : host_.instances) {
    if (const auto* known = find_named(each.events, event.type)) {
      event.kind = known->kind;
    }
  }
  event.via = name();
  host_.bus.publish_from_peer(std::move(event));
}

void plugin_context::subscribe_to_peers(record_handler handler) {
  host_.bus.subscribe(guard_, std::move(handler), bus::origin::peers);
}

void plugin_context::serve_fields(std::string_view name, request_server server) {
  if (find_named(settings_.plugin->requests, name) == nullptr) {
    undeclared("the request " + cite(name));
  }
  host_.requests.serve(settings_.name, std::string(name), guard_, std::move(server));
}

void plugin_context::submit(submission asked, response_handler on_response) {
  host_.requests.submit(name(), std::move(asked),
                        on_response ? guarded(guard_, std::move(on_response)) : nullptr);
}

void plugin_context::refuse(submission asked, failure why) {
  host_.requests.refuse(name(), std::move(asked), why);
}

link& plugin_context::link() {
  if (settings_.link.empty()) {
    undeclared("that it uses a link");
  }
  if (!link_) {
    link_ = std::make_unique<gated_link>(host_, settings_, guard_);
  }
  return *link_;
}

link_port& plugin_context::offer(link_driver& driver, const std::string& name) {
  if (find_named(settings_.plugin->offers, name) == nullptr) {
    undeclared("the link " + cite(name));
  }
  const auto& line = offered_.emplace_back(host_.wires.at(link_name(settings_.name, name)));
  line->attach_driver(driver, guard_);
  return *line;
}

feed& plugin_context::follow(task on_ready) {
  if (!settings_.plugin->durable) {
    undeclared("that it is durable");
  }
  return feed_.emplace(host_.journal, host_.loop, name(), guarded(guard_, std::move(on_ready)));
}

void plugin_context::history(history_query query, history_handler on_result) {
  host_.journal.history(std::move(query), guarded(guard_, std::move(on_result)));
}

void plugin_context::set_health(bool up, std::string reason) {
  has_set_health_ = true;
  report_.set_health(up, std::move(reason));
}

void plugin_context::count(std::string_view counter, std::int64_t amount) {
  report_.count(counter, amount);
}

void plugin_context::reject(std::string_view reason, std::string_view detail) {
  report_.reject(reason, detail);
}

}  // namespace hambridge::host
