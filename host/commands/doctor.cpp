#include <csignal>

#include "base/log.hpp"
#include "commands/commands.hpp"
#include "commands/station_checks.hpp"
#include "commands/status_socket.hpp"
#include "config/configuration.hpp"
#include "gateway/gateway.hpp"
#include "hambridge/base64.hpp"
#include "hambridge/file_descriptor.hpp"
#include "hambridge/text_template.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::host {
namespace {

// A journal of its own, as a closed gate would fail the messages that wait in the real one.
settings trial_of(settings configured, std::filesystem::path scratch) {
  configured.data_dir = std::move(scratch);
  configured.station.transmit = configured.gate.transmit = false;
  configured.verbosity = log_level::error;
  std::erase_if(configured.instances, [](const instance_settings& each) {
    return each.plugin->kind == plugin_kind::bridge && !each.plugin->create_for_trial;
  });
  for (auto& each : configured.instances) {
    if (each.plugin->create_for_trial) {
      // It keeps the library loaded.
      auto both =
          std::make_shared<std::pair<descriptor_ptr, descriptor>>(each.plugin, *each.plugin);
      both->second.create = each.plugin->create_for_trial;
      both->second.durable = false;
      each.plugin = descriptor_ptr(both, &both->second);
    }
  }
  return configured;
}

result<json> run_trial(const settings& configured, duration length,
                       const std::filesystem::path& scratch) {
  event_loop loop;
  gateway trial(loop, loop.io(), trial_of(configured, scratch), this_boot());
  json report;
  timer end(loop);
  const auto finish = [&] {
    report = report.is_null() ? trial.report() : report;
    trial.stop([&loop] { loop.stop(); });
  };
  loop.on_signal([&finish](int /*number*/) { finish(); });
  if (auto refused = trial.start()) {
    return std::move(*refused);
  }
  end.after(length, finish);
  loop.run();
  return report;
}

result<json> try_parts(const settings& configured, duration length) {
  std::ignore = std::signal(SIGPIPE, SIG_IGN);
  auto scratch = (std::filesystem::temp_directory_path() / "hambridge-doctor-XXXXXX").string();
  if (::mkdtemp(scratch.data()) == nullptr) {
    return invalid(fmt::format("cannot make {}: {}", scratch, last_system_error()));
  }
  auto report = run_trial(configured, length, scratch);
  std::error_code ignored;
  std::filesystem::remove_all(scratch, ignored);
  return report;
}

checkup with_states(checkup it, const json& report, const std::string& name) {
  it.status.up = true;
  const json states = report.at("states").value(name, json::object());
  for (const auto& [type, fields] : states.items()) {
    it.states[type] = fields;
  }
  if (it.states.contains("health")) {
    it.status = decode<health>(it.states["health"]);
  }
  return it;
}

void examine_files(const descriptor& plugin, checkup& it) {
  for (const auto& row : plugin.options) {
    if (row.type != option_type::path || !it.options.has(row.name)) {
      continue;
    }
    for (const auto& path :
         row.list ? it.options.list(row.name) : std::vector{it.options.text(row.name)}) {
      if (it.is_hidden_from_service(path)) {
        it.fault(fmt::format("the service cannot see {}, which '{}' names", path, row.name),
                 "Home folders and /tmp are hidden from it. Move that to /etc/hambridge, or below "
                 "/var/lib.");
      }
    }
  }
  if (plugin.check_files) {
    for (const auto& fault : plugin.check_files(it.options)) {
      it.fault(fault, "");
    }
  }
}

std::vector<finding> examine(const instance_settings& instance, const checkup& common,
                             const json& report) {
  auto it = with_states(common, report, instance.name);
  if (!instance.link.empty() &&
      !with_states(common, report, provider_name(instance.link)).status.up) {
    return {{verdict::caution,
             fmt::format("it cannot be tried until '{}' works", provider_name(instance.link))}};
  }
  if (!it.states.contains("health") && !it.is_trial) {
    return {{verdict::caution, "the running gateway does not have it",
             "Run: sudo systemctl reload hambridge"}};
  }
  const json link = report.at("links").value(instance.link.empty() ? instance.name : instance.link,
                                             json::object());
  it.options = instance.options;
  it.arrived = from_base64(link.value("arrived", "")).value_or("");
  it.is_channel_busy = link.value("busy", false);
  const char* works = it.states.contains("health") ? "it works" : "its settings are valid";
  it.findings.push_back({it.status.up ? verdict::fine : verdict::fault,
                         it.status.reason.empty() ? works : it.status.reason});
  examine_files(*instance.plugin, it);
  if (instance.plugin->examine) {
    instance.plugin->examine(it);
  }
  return it.findings;
}

void print(const std::string& title, const std::vector<finding>& findings,
           std::map<verdict, int>& totals) {
  fmt::print("\n{}\n", title);
  for (const auto& [level, found, advice] : findings) {
    ++totals[level];
    fmt::print("  {:<6} {}\n",
               level == verdict::fine    ? "ok"
               : level == verdict::fault ? "FAULT"
                                         : "check",
               printable(found));
    if (!advice.empty()) {
      fmt::print("         {}\n", printable(advice));
    }
  }
}

}  // namespace

int doctor_command(const std::string& config_file, const std::string& listen) {
  const auto length = parse_duration(listen);
  if (!length) {
    return complain(exit_usage, "--listen: " + length.error().message);
  }
  const auto loaded = load_or_explain(config_file);
  if (!loaded) {
    return exit_usage;
  }
  const checkup common{
      .station = loaded->station,
      .is_trial = !is_gateway_running(loaded->data_dir),
      .is_for_service = is_service_folder(std::filesystem::absolute(config_file).parent_path())};
  fmt::print("{} is valid. {}\n", printable(config_file),
             common.is_trial ? fmt::format("Trying each part for {}, with transmitting off.",
                                           format_duration(*length))
                             : "The gateway is running, so this is what it reports.");
  std::ignore = std::fflush(stdout);
  const auto report = common.is_trial ? try_parts(*loaded, *length) : ask_gateway(loaded->data_dir);
  if (!report) {
    return complain(
        exit_failure,
        common.is_trial
            ? report.error().message
            : fmt::format("a gateway is using {}, but cannot be asked: {}. Use sudo, or restart it",
                          loaded->data_dir.string(), report.error().message));
  }
  std::map<verdict, int> totals;
  auto own = with_states(common, *report, std::string(host_name));
  if (const auto running = report->value("callsign", loaded->station.callsign);
      running != loaded->station.callsign) {
    own.fault(fmt::format("another gateway, {}, is using {}", running, loaded->data_dir.string()),
              "Give each gateway its own 'data_dir'. If you have only changed the callsign, run: "
              "sudo systemctl reload hambridge");
  } else {
    for (const auto& each : loaded->instances) {
      print(fmt::format("{} ({})", each.name, each.type), examine(each, common, *report), totals);
    }
    examine_station(*loaded, own);
  }
  print("station " + loaded->station.callsign, own.findings, totals);
  fmt::print("\nFaults: {}. To check: {}.\n", totals[verdict::fault], totals[verdict::caution]);
  return totals[verdict::fault] > 0 ? exit_failure : exit_success;
}

}  // namespace hambridge::host
