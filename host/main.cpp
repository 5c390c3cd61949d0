#include <CLI/CLI.hpp>

#include "commands/commands.hpp"
#include "commands/starter_file.hpp"
#include "config/configuration.hpp"
#include "hambridge/text.hpp"

namespace hambridge::host {
namespace {

CLI::App* add_with_config(CLI::App& app, const char* name, const char* help, std::string& file) {
  auto* command = app.add_subcommand(name, help);
  command
      ->add_option("-c,--config", file,
                   "The configuration; station.yaml, or else the service's, if left out")
      ->type_name("FILE");
  return command;
}

void add_plugin_path(CLI::App& command, std::vector<std::string>& folders) {
  command.add_option("--plugin-path", folders, "Another folder to look in for plugins")
      ->allow_extra_args(false)
      ->type_name("FOLDER");
}

CLI::App* add_decode(CLI::App& app, decode_arguments& given) {
  auto* command =
      app.add_subcommand("decode", "Run a protocol over a capture; one JSON event a line");
  command->add_option("type", given.type, "The protocol plugin")->required();
  command->add_option("file", given.file, "The capture; standard input if left out");
  command->add_option("--set", given.settings, "Set one of the plugin's options")
      ->allow_extra_args(false)
      ->type_name("OPTION=VALUE");
  command->add_option("--link", given.link, "Of a recording: the link to replay")
      ->type_name("NAME");
  add_plugin_path(*command, given.plugin_path);
  return command;
}

CLI::App* add_convert(CLI::App& app, convert_arguments& given) {
  auto* command = app.add_subcommand("convert", "Turn a form's file into another program's");
  command->add_option("file", given.file, "The file, or - for standard input")->required();
  command->add_option("--to", given.format, "The format to write")
      ->required()
      ->transform(CLI::IsMember(convert_formats(), CLI::ignore_case));
  command
      ->add_option("-o,--output", given.output,
                   "A new file, or a folder; standard output if left out")
      ->type_name("PATH");
  command->add_option("--from", given.from, "Pass it on under this callsign")
      ->type_name("CALLSIGN");
  command->add_option("--recipient", given.recipients, "In place of the form's own recipients")
      ->allow_extra_args(false)
      ->type_name("ADDRESS");
  return command;
}

void add_history(CLI::App& app, history_arguments& given, std::string& config_file) {
  auto* command =
      add_with_config(app, "history", "Print events from the journal, newest first", config_file);
  command->add_option("--since", given.since, "A date, a time in UTC, or an age such as 2h");
  command->add_option("--until", given.until, "Likewise; a date includes that day");
  command->add_option("--type", given.query.type,
                      "An event name; 'transmitted' is the transmit log");
  command->add_option("--source", given.query.source, "An instance name");
  command->add_option("--from", given.query.peer, "The station heard");
  command->add_option("--limit", given.query.limit, "The most events to print")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
}

void add_starter_flags(CLI::App& command, init_arguments& given) {
  given.offered = gather_starter(catalog({}));
  std::vector<std::string> kinds(given.offered.imports.size());
  std::ranges::transform(given.offered.imports, kinds.begin(), &starter_import::file_kind);
  command.add_option("--import", given.to_import, "Take answers from a " + join(kinds, " or "))
      ->type_name("FILE");
  command.add_option_function<std::string>(
      "--for", [&given](const std::string& value) { given.answers["for"] = value; },
      "What the station is for: " + join(names_of(given.offered.purposes)));
  for (const auto& question : given.offered.questions) {
    const auto& row = question.asks;
    if (command.get_option_no_throw("--" + row.name) != nullptr) {
      continue;
    }
    const auto answer = [&given, &row](const std::string& value) {
      given.answers[row.name] = value;
    };
    if (row.type == option_type::boolean) {
      command.add_flag_function(
          fmt::format("--{0},!--no-{0}", row.name),
          [answer](std::int64_t count) { answer(count > 0 ? "yes" : "no"); }, row.help);
    } else {
      command.add_option_function<std::string>("--" + row.name, answer, row.help);
    }
  }
}

CLI::App* add_init(CLI::App& app, init_arguments& given) {
  auto* command = app.add_subcommand("init", "Write a starting configuration; overwrites nothing");
  command->add_option("-c,--config", given.file, "The file to write")
      ->type_name("FILE")
      ->capture_default_str();
  command->add_flag("-y,--yes", given.take_defaults, "Ask nothing, and take the usual answers");
  // Only now, as it loads every plugin.
  command->preparse_callback(
      [command, &given](std::size_t /*words*/) { add_starter_flags(*command, given); });
  return command;
}

result<std::string> usual_configuration(bool is_to_run) {
  auto file = find_configuration();
  if (file && is_to_run && ::geteuid() == 0 &&
      is_service_folder(std::filesystem::path(*file).parent_path())) {
    return invalid(
        fmt::format("run by root, {} would leave a journal that the service cannot write; use "
                    "'systemctl start hambridge', or 'sudo -u hambridge hambridge run'",
                    *file));
  }
  return file;
}

int dispatch(int argc, char** argv) {
  CLI::App app("A gateway for amateur-radio messaging", "hambridge");
  app.set_version_flag("--version",
                       fmt::format("hambridge {} (plugin API {})", HAMBRIDGE_VERSION, api_version));
  app.require_subcommand(1);
  app.footer("Exit codes: 0 success, 1 failure at run time, 2 bad usage or configuration.");

  std::string config_file;
  std::string type;
  std::vector<std::string> plugin_path;
  decode_arguments decode_given;
  history_arguments history_given;
  auto* run = add_with_config(
      app, "run", "Run the gateway; SIGHUP reloads it, SIGINT and SIGTERM stop it", config_file);
  std::string capture_file;
  run->add_option("--record", capture_file,
                  "Keep what crosses each link in this new file, for 'decode'")
      ->type_name("FILE");
  std::string listen = "6s";
  auto* doctor = add_with_config(
      app, "doctor", "Try each part without transmitting, and say what to change", config_file);
  doctor->add_option("--listen", listen, "How long to try them")
      ->type_name("TIME")
      ->capture_default_str();
  const auto* check = add_with_config(
      app, "check", "Report every error in a configuration; opens no device", config_file);
  auto* plugins = app.add_subcommand("plugins", "List the plugins, or describe one");
  plugins->add_option("type", type, "A plugin, or 'host'");
  add_plugin_path(*plugins, plugin_path);
  const auto* decode = add_decode(app, decode_given);
  convert_arguments convert_given;
  const auto* convert = add_convert(app, convert_given);
  add_history(app, history_given, config_file);
  std::string folder;
  auto* backup = add_with_config(
      app, "backup", "Copy all that is stored to a new folder; safe while running", config_file);
  backup->add_option("folder", folder, "It can take the place of data_dir")->required();
  init_arguments init_given;
  const auto* init = add_init(app, init_given);

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty() && !app.remaining().empty()) {
      std::vector<std::string> names;
      for (const auto* command : app.get_subcommands({})) {
        names.push_back(command->get_name());
      }
      const auto word = app.remaining().front();
      return complain(exit_usage,
                      fmt::format("unknown command {}; {}", cite(word), suggest(word, names)));
    }
    return app.exit(error) == 0 ? exit_success : exit_usage;
  }
  if (convert->parsed()) {
    return convert_command(convert_given);
  }
  if (init->parsed()) {
    return init_command(init_given);
  }
  if (plugins->parsed()) {
    return plugins_command(plugin_path, type);
  }
  if (decode->parsed()) {
    return decode_command(decode_given);
  }
  const auto file = config_file.empty() ? usual_configuration(run->parsed()) : config_file;
  if (!file) {
    return complain(exit_usage, file.error().message);
  }
  if (run->parsed()) {
    return run_command(*file, capture_file);
  }
  if (doctor->parsed()) {
    return doctor_command(*file, listen);
  }
  if (check->parsed()) {
    return check_command(*file);
  }
  return backup->parsed() ? backup_command(*file, folder) : history_command(*file, history_given);
}

}  // namespace
}  // namespace hambridge::host

int main(int argc, char** argv) {
  try {
    return hambridge::host::dispatch(argc, argv);
  } catch (const std::exception& error) {
    return hambridge::host::complain(hambridge::host::exit_failure, error.what());
  }
}
