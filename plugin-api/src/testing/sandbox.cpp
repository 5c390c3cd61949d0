#include "hambridge/testing/sandbox.hpp"

#include <stdexcept>

#include "hambridge/text.hpp"

namespace hambridge::testing {
namespace {

class sandbox_ticket final : public ticket {
 public:
  sandbox_ticket(std::uint64_t number, std::shared_ptr<response> answer)
      : number_(number), answer_(std::move(answer)) {}

  [[nodiscard]] std::uint64_t number() const override { return number_; }
  [[nodiscard]] const std::string& id() const override { return answer_->id; }
  [[nodiscard]] bool is_open() const override { return answer_->status == request_status::queued; }

  void finish(const result<json>& outcome) override {
    if (is_open()) {
      *answer_ = response::ending(answer_->id, outcome);
    }
  }

 private:
  std::uint64_t number_;
  std::shared_ptr<response> answer_;
};

[[noreturn]] void needs_host(const std::string& what) {
  throw std::logic_error(what + " needs a running gateway");
}

link_kind first_accepted(const descriptor& plugin) {
  return plugin.uses ? plugin.uses->accepts.at(0) : link_kind::stream;
}

}  // namespace

sandbox::sandbox(descriptor plugin, const std::map<std::string, std::string>& given,
                 station_settings station, std::shared_ptr<manual_scheduler> shared_clock)
    : clock_owner(std::move(shared_clock)),
      radio(clock, first_accepted(plugin)),
      descriptor_(std::move(plugin)),
      station_(std::move(station)) {
  auto parsed = options::from_text(descriptor_.options, given);
  if (!parsed) {
    throw std::invalid_argument(parsed.error().message);
  }
  options_ = std::move(*parsed);
  if (descriptor_.check) {
    if (const auto problems = descriptor_.check(options_, station_); !problems.empty()) {
      throw std::invalid_argument(problems.front().option + ": " + problems.front().message);
    }
  }
}

sandbox::~sandbox() = default;

void sandbox::start() {
  plugin_ = descriptor_.create(*this);
  clock.run();
}

void sandbox::stop() {
  plugin_->stop([] {});
  clock.run();
}

std::shared_ptr<const response> sandbox::ask(const std::string& name, const json& fields) {
  const auto* spec = find_named(descriptor_.requests, name);
  const auto server = servers_.find(name);
  if (spec == nullptr || server == servers_.end()) {
    throw std::logic_error("the plugin does not serve " + cite(name));
  }
  auto answer = std::make_shared<response>(
      response{.id = std::to_string(++serial_), .status = request_status::queued});
  const auto open = std::make_shared<sandbox_ticket>(serial_, answer);
  auto problem = check_fields(spec->fields, fields);
  if (!problem && server->second.vet) {
    problem = server->second.vet(fields);
  }
  if (problem) {
    open->finish(*problem);
  } else {
    server->second.handle(fields, open);
  }
  clock.run();
  return answer;
}

record sandbox::make_record(const std::string& source, const event_spec& spec, const json& fields) {
  const json from = fields.value("from", json());
  return {.kind = spec.kind,
          .id = std::to_string(++serial_),
          .time = wall_now(),
          .station = station_.callsign,
          .source = source,
          .type = spec.name,
          .peer = from.is_string() ? from.get<std::string>() : "",
          .fields = to_text(fields)};
}

void sandbox::deliver(record message) {
  const bool is_traffic = message.kind == event_kind::traffic;
  message.sequence = is_traffic ? std::ssize(journal.records) + 1 : 0;
  if (message.stamp == age_stamp()) {
    message.stamp = stamp_now() - (wall_now() - message.time);
  }
  const auto shared = std::make_shared<const record>(std::move(message));
  if (shared->kind == event_kind::state) {
    states_[shared->source + "/" + shared->type] = shared;
  }
  if (is_traffic) {
    journal.records.push_back(shared);
  }
  if (is_traffic && journal.on_ready) {
    post(journal.on_ready);
  }
  if (!shared->is_response()) {
    for (const auto& subscriber : shared->is_from_peer() ? peer_subscribers_ : subscribers_) {
      subscriber(shared);
    }
  }
  clock.run();
}

void sandbox::answer(std::size_t index, const result<json>& outcome) {
  const submission asked = requests.at(index);
  const auto ending = response::ending(asked.id, outcome);
  if (const auto asker = askers_.extract(index); asker && asker.mapped()) {
    asker.mapped()(ending);
  }
  if (asked.reply_to) {
    deliver({.id = asked.id,
             .time = wall_now(),
             .source = asked.target,
             .type = asked.name,
             .fields = to_text(fields_of(ending, false)),
             .audience = instance_name,
             .reply_to = *asked.reply_to});
  }
  clock.run();
}

void sandbox::publish_fields(std::string_view type, json fields) {
  const auto* spec = find_named(descriptor_.events, type);
  if (spec == nullptr) {
    throw std::logic_error("the descriptor does not list the event " + cite(type));
  }
  events.push_back(std::make_shared<record>(make_record(instance_name, *spec, fields)));
}

void sandbox::publish_from_peer(record event) {
  event.via = instance_name;
  events.push_back(std::make_shared<record>(std::move(event)));
}

void sandbox::subscribe_to_peers(record_handler handler) {
  peer_subscribers_.push_back(std::move(handler));
}

age_stamp sandbox::stamp_now() const {
  return age_stamp(elapsed({}, now()));
}

duration sandbox::age_since(age_stamp stamp) const {
  return std::max(stamp_now() - stamp, duration::zero());
}

wall_time sandbox::time_of(age_stamp stamp) const {
  return wall_now() - (stamp_now() - stamp);
}

std::optional<duration> sandbox::age_of(const record& event) const {
  return event.transit ? std::optional(age_since(event.stamp) + *event.transit) : std::nullopt;
}

void sandbox::subscribe_records(record_handler handler) {
  subscribers_.push_back(std::move(handler));
}

std::vector<record_ptr> sandbox::states() const {
  std::vector<record_ptr> kept;
  kept.reserve(states_.size());
  for (const auto& [key, state] : states_) {
    kept.push_back(state);
  }
  return kept;
}

void sandbox::serve_fields(std::string_view name, request_server server) {
  servers_[std::string(name)] = std::move(server);
}

void sandbox::submit(submission asked, response_handler on_response) {
  askers_[requests.size()] = std::move(on_response);
  requests.push_back(std::move(asked));
}

void sandbox::refuse(submission /*asked*/, failure why) {
  reject(why.code, why.message);
}

link_port& sandbox::offer(link_driver& driver, const std::string& name) {
  auto& port = offered[name];
  port.driver = &driver;
  return port;
}

feed& sandbox::follow(task on_ready) {
  journal.on_ready = std::move(on_ready);
  journal.rewind();
  return journal;
}

void sandbox::history(history_query /*query*/, history_handler on_result) {
  post([on_result = std::move(on_result)] { on_result(std::vector<record_ptr>()); });
}

void sandbox::set_health(bool up, std::string reason) {
  status = {.up = up, .reason = std::move(reason)};
}

void sandbox::count(std::string_view counter, std::int64_t amount) {
  counters[std::string(counter)] += amount;
}

void sandbox::reject(std::string_view reason, std::string_view detail) {
  count(reason, 1);
  if (on_log) {
    on_log(log_level::warning, fmt::format("{}: {}", reason, detail));
  }
}

void sandbox::log(log_level level, std::string_view line) {
  if (on_log) {
    on_log(level, line);
  }
}

boost::asio::io_context& sandbox::io() {
  needs_host("a socket");
}

std::shared_ptr<task_guard> sandbox::guard() {
  needs_host("a socket");
}

}  // namespace hambridge::testing
