#include "gateway/gateway.hpp"

#include "base/log.hpp"
#include "config/instance_facts.hpp"
#include "gateway/host_plugin.hpp"
#include "hambridge/base64.hpp"
#include "hambridge/text.hpp"

namespace hambridge::host {
namespace {

constexpr duration drain_poll{50};

}  // namespace

gateway::gateway(scheduler& loop, boost::asio::io_context& io, settings configured,
                 const boot_facts& boot)
    : loop_(loop),
      settings_(std::move(configured)),
      health_(loop, [this] { publish_health(); }),
      report_(health_.of(std::string(host_name))),
      journal_(loop, report_, settings_.data_dir, settings_.journal, boot),
      bus_(loop, journal_, report_),
      gate_(loop, journal_, bus_, report_),
      requests_(loop, journal_, bus_, gate_, report_),
      marker_(loop, report_, settings_.data_dir, boot),
      services_{.loop = loop,
                .io = io,
                .journal = journal_,
                .bus = bus_,
                .gate = gate_,
                .requests = requests_,
                .wires = wires_,
                .instances = described_},
      drain_timer_(loop),
      airtime_timer_(loop) {
  journal_.on_condition = [this] {
    update_flow();
    loop_.post([this] { gate_.reconsider(); });
  };
  journal_.on_calendar = [this] {
    requests_.review_soon();
    gate_.reconsider();
    health_.note(reporter::change::counters);
  };
  journal_.on_new_folder = [this] {
    if (gate_.inhibited()) {
      marker_.set(true, [](const auto& /*unsaved*/) {});
    }
  };
  journal_.on_disk_found = [this] {
    report_.log(log_level::info, "the journal can be read now; restarting the plugins to use it");
    disk_found_ = true;
    change_over();
  };
}

std::optional<failure> gateway::start() {
  set_log_level(settings_.verbosity);
  if (auto refused = journal_.open()) {
    return refused;
  }
  apply(true);
  return std::nullopt;
}

void gateway::apply(bool restore) {
  set_log_level(settings_.verbosity);
  bus_.set_station(settings_.station.callsign);
  journal_.set_retention(settings_.journal);

  auto own = describe_host();
  own.create = [this](context& host) { return make_host_plugin(host, gate_, requests_, marker_); };
  auto wanted = settings_.instances;
  wanted.push_back({.name = std::string(host_name), .plugin = std::make_shared<descriptor>(own)});

  described_ = describe_instances(settings_.instances, settings_.station);
  std::set<std::string> consumers;
  std::map<std::string, descriptor_ptr> targets;
  for (const auto& each : wanted) {
    targets[each.name] = each.plugin;
    if (each.plugin->durable) {
      consumers.insert(each.name);
    }
  }
  // Cursors first, so that a new consumer misses nothing that the rest brings about.
  journal_.set_consumers(consumers);
  requests_.set_targets(std::move(targets));
  gate_.configure(settings_.gate);
  gate_.on_waiting_changed = [this] { health_.note(reporter::change::counters); };
  if (restore) {
    restore_inhibit();
    gate_.restore();
    requests_.restore();
  }
  lay_wires();
  for (const auto& each : wanted) {
    start_instance(each);
  }
  requests_.set_paused(false);
  health_.note(reporter::change::status);
  const auto closed = gate_.closed();
  report_.log(log_level::info, fmt::format("running as {}; {}", settings_.station.callsign,
                                           closed ? closed->message : "transmitting is allowed"));
}

// A backup knows nothing of what has been sent since it was made.
void gateway::restore_inhibit() {
  const bool is_backup = journal_.values().get(backup_mark()).has_value();
  gate_.set_inhibited(gate_.inhibited() || marker_.is_set() || is_backup);
  if (is_backup) {
    report_.log(log_level::warning,
                "this is a restored backup: transmitting is inhibited, and what waited is dropped");
    marker_.set(true, [this](const std::optional<failure>& unsaved) {
      if (!unsaved) {
        journal_.erase(backup_mark());
      }
    });
  }
}

void gateway::lay_wires() {
  auto before = std::exchange(wires_, {});
  for (const auto& provider : settings_.instances) {
    for (const auto& offer : provider.plugin->offers) {
      const auto name = link_name(provider.name, offer.name);
      auto& line = wires_[name] = before[name];
      if (!line || line->kind() != offer.kind) {
        line = std::make_shared<wire>(loop_, name, offer.kind, health_.of(provider.name), [this] {
          gate_.reconsider();
          health_.note(reporter::change::status);
        });
      }
      std::vector<std::string> users;
      for (const auto& each : settings_.instances) {
        if (each.link == name) {
          users.push_back(each.name);
        }
      }
      line->set_users(users);
      line->tap = tap_;
    }
  }
  update_flow();
}

void gateway::start_instance(const instance_settings& wanted) {
  const auto [placed, is_new] = instances_.try_emplace(wanted.name, services_, wanted,
                                                       settings_.station, health_.of(wanted.name));
  if (is_new) {
    placed->second.start();
  }
}

std::optional<failure> gateway::reload(settings configured) {
  if (configured.data_dir != settings_.data_dir) {
    return invalid("data_dir cannot change while the gateway runs; restart it");
  }
  // Switching the transmitter off does not wait for the air to clear.
  if (!configured.gate.transmit) {
    gate_.configure(configured.gate);
  }
  next_settings_ = std::move(configured);
  change_over();
  return std::nullopt;
}

void gateway::stop(task stopped) {
  const bool is_repeat = static_cast<bool>(stopped_);
  stopped_ = std::move(stopped);
  change_over();
  drain_until_ = std::min(drain_until_, loop_.now() + (is_repeat ? duration() : stop_grace));
}

void gateway::change_over() {
  if (phase_ == phase::running) {
    phase_ = phase::draining;
    drain_until_ = loop_.now() + reload_grace;
    requests_.set_paused(true);
  }
  if (phase_ != phase::draining) {
    return;
  }
  gate_.end_keying_by_command({"interrupted", "the plugins are stopping"});
  if (requests_.is_transmitting() && loop_.now() < drain_until_) {
    drain_timer_.after(drain_poll, [this] { change_over(); });
    return;
  }
  phase_ = phase::stopping;
  update_flow();
  // When stopping for good, protocols get a moment to read what has already arrived.
  drain_timer_.after(stopped_ ? drain_poll : duration(), [this] { stop_next(); });
}

// Closing a port loses the bytes on their way and pulses its control lines, so a transport whose
// settings are the same stays open.
bool gateway::stays_running(const instance_settings& running) const {
  if (running.name == host_name) {
    return true;
  }
  const auto* next =
      find_named((next_settings_ ? *next_settings_ : settings_).instances, running.name);
  return !stopped_ && running.plugin->kind == plugin_kind::transport && next != nullptr &&
         next->type == running.type && next->options == running.options;
}

// Highest first: a protocol before the link it needs to say goodbye, and bridges last, so that
// they can pass on the last responses.
std::size_t gateway::stop_rank(const instance_settings& running) const {
  std::size_t rank = running.plugin->kind == plugin_kind::bridge ? 0 : 1;
  for (const auto* at = &running; at != nullptr && !at->link.empty(); ++rank) {
    at = find_named(settings_.instances, provider_name(at->link));
  }
  return rank;
}

void gateway::stop_next() {
  instance* next = nullptr;
  for (auto& [name, each] : instances_) {
    if (!stays_running(each.settings()) &&
        (next == nullptr || stop_rank(each.settings()) > stop_rank(next->settings()))) {
      next = &each;
    }
  }
  if (next == nullptr) {
    finish_change();
    return;
  }
  next->stop([this, name = next->settings().name] {
    instances_.erase(name);
    bus_.forget_states(name);
    stop_next();
  });
}

void gateway::finish_change() {
  const bool restore = std::exchange(disk_found_, false) && journal_.adopt_disk();
  if (stopped_) {
    journal_.when_closed([this](const std::optional<failure>& unsaved) {
      if (unsaved) {
        report_.log(log_level::error,
                    "what was held in memory alone is lost, as " + unsaved->message);
      }
      stopped_();
    });
    return;
  }
  if (next_settings_) {
    settings_ = std::move(*next_settings_);
    next_settings_.reset();
  }
  phase_ = phase::running;
  apply(restore);
}

void gateway::update_flow() {
  auto mode = journal_.congested() ? wire::flow::stalled : wire::flow::open;
  if (stopped_ && phase_ == phase::stopping) {
    mode = wire::flow::closing;
  }
  for (const auto& [name, line] : wires_) {
    // A protocol that says goodbye to its radio has to hear the answer.
    const auto user = std::ranges::find(settings_.instances, name, &instance_settings::link);
    const bool converses =
        user != settings_.instances.end() && user->plugin->uses.value_or(link_use()).writes_control;
    line->set_flow(converses && mode == wire::flow::closing ? wire::flow::open : mode);
  }
}

json gateway::report() {
  publish_health();
  json all{{"callsign", settings_.station.callsign},
           {"states", json::object()},
           {"links", json::object()}};
  for (const auto& state : bus_.states()) {
    if (!state->is_from_peer()) {
      all["states"][state->source][state->type] = json::parse(state->fields);
    }
  }
  for (const auto& [name, line] : wires_) {
    all["links"][name] = {{"arrived", to_base64(line->first_bytes())}, {"busy", line->busy()}};
  }
  return all;
}

void gateway::publish_health() {
  if (phase_ == phase::stopping) {
    return;
  }
  for (const auto& [name, each] : instances_) {
    const auto& configured = each.settings();
    health now = health_.of(name).snapshot();
    if (now.up && !configured.link.empty() && !wires_.at(configured.link)->up()) {
      now.up = false;
      now.reason = fmt::format("the link '{}' is down: {}", configured.link,
                               health_.of(configured.radio).snapshot().reason);
    }
    if (configured.plugin->durable) {
      now.counters["backlog"] = journal_.backlog(name);
    }
    if (std::ranges::any_of(configured.plugin->requests, [](const auto& spec) {
          return spec.kind != request_kind::immediate;
        })) {
      now.counters["queued"] = requests_.queued(name);
    }
    bus_.publish(name, emits<health>(), encode(now));
  }
  publish_airtime();
}

void gateway::publish_airtime() {
  airtime_state now;
  for (const auto& each : settings_.instances) {
    if (each.plugin->kind != plugin_kind::transport) {
      continue;
    }
    const auto& limits = settings_.gate.limits_of(each.name);
    const auto used = gate_.ledger().used(each.name, limits);
    now.radios.push_back({each.name, in_seconds(used.airtime), in_seconds(limits.budget),
                          in_seconds(limits.window), gate_.waiting_for(each.name)});
    if (used.falls_at != time_point::max()) {
      airtime_timer_.no_later_than(used.falls_at,
                                   [this] { health_.note(reporter::change::counters); });
    }
  }
  bus_.publish(std::string(host_name), emits<airtime_state>(), encode(now));
}

}  // namespace hambridge::host
