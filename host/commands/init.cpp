#include <fcntl.h>

#include <iostream>

#include "commands/commands.hpp"
#include "config/configuration.hpp"
#include "hambridge/file_descriptor.hpp"
#include "hambridge/text.hpp"
#include "hambridge/text_template.hpp"
#include "hambridge/unicode.hpp"
#include "init/monitor_ini.hpp"
#include "init/starter_file.hpp"

namespace hambridge::host {
namespace {

using answer_map = std::map<std::string, std::string>;

result<std::string> check_answer(const option& question, std::string text,
                                 const std::vector<std::string>& ports) {
  if (const auto number = parse_unsigned(text).value_or(0);
      question.name == "device" && number > 0) {
    if (number > ports.size()) {
      return invalid(fmt::format("there is no port {} in the list", number));
    }
    text = ports[number - 1];
  }
  if (question.type == option_type::boolean && (lower(text) == "y" || lower(text) == "n")) {
    text = lower(text) == "y" ? "yes" : "no";
  }
  const auto value = parse_option(question, text);
  if (!value) {
    return invalid(fmt::format("{} is not valid: {}",
                               question.name == "broker" ? "that" : cite(text),
                               value.error().message));
  }
  const auto answer = plain_text(*value);
  // The file would take a relative path to start at its own folder.
  return question.type == option_type::path && !answer.starts_with('~')
             ? std::filesystem::absolute(answer).string()
             : answer;
}

// A person is asked again after a wrong answer. A pipe is not, as its next line is for the next
// question.
result<std::string> ask(const option& question, const std::vector<std::string>& ports) {
  while (true) {
    fmt::print("{}{}: ", question.help,
               question.default_value ? " [" + *question.default_value + "]" : "");
    std::ignore = std::fflush(stdout);
    std::string line;
    const bool is_typed = ::isatty(STDIN_FILENO) == 1;
    if (!std::getline(std::cin, line) && (is_typed || !question.default_value)) {
      return invalid("there was no answer; give --" + question.name);
    }
    line = trim(line, " \t\r");
    auto answer =
        check_answer(question, line.empty() ? question.default_value.value_or("") : line, ports);
    fmt::print("{}", is_typed ? "" : "\n");
    if (answer || !is_typed) {
      return answer;
    }
    fmt::print("{}\n", printable(answer.error().message));
  }
}

std::optional<failure> import_ini(const std::string& file, answer_map& answers,
                                  std::vector<std::string>& notes) {
  const auto ini = read_monitor_ini(file);
  if (!ini) {
    return ini.error();
  }
  answers.insert({{"callsign", ini->at("MY")}, {"to", ini->at("UR")}, {"baud", ini->at("SPEED")}});
  if (ini->at("COM").starts_with('/')) {
    answers.emplace("device", ini->at("COM"));
  } else if (!answers.contains("device")) {
    notes.push_back(cite(ini->at("COM")) +
                    " was the port on Windows. Check that 'device' is the same port.");
  }
  return std::nullopt;
}

std::optional<failure> write_new(const std::string& path, const std::string& text) {
  const file_descriptor file(::open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
  if (file && ::write(file.get(), text.data(), text.size()) == std::ssize(text)) {
    return std::nullopt;
  }
  auto why = invalid(fmt::format("cannot write {}: {}", path, last_system_error()));
  if (file) {
    ::unlink(path.c_str());
  }
  return why;
}

void show_ports(const std::vector<std::string>& ports) {
  fmt::print("{}\n", ports.empty()
                         ? "No serial port was found. Is the radio plugged in and switched on?"
                         : "Serial ports:");
  for (std::size_t i = 0; i < ports.size(); ++i) {
    fmt::print("  {}  {}\n", i + 1, printable(ports[i]));
  }
}

}  // namespace

int init_command(const init_arguments& given) {
  if (std::error_code absent; exists(std::filesystem::symlink_status(given.file, absent))) {
    return complain(
        exit_usage,
        given.file + " exists already, and is left as it is; name another file with -c");
  }
  answer_map answers = given.answers;
  std::vector<std::string> notes;
  if (const auto why = given.ini.empty() ? std::nullopt : import_ini(given.ini, answers, notes)) {
    return complain(exit_usage, why->message);
  }
  const auto ports = serial_ports();
  if (!ports.empty() || !answers.contains("device")) {
    show_ports(ports);
  }
  for (const auto& note : notes) {
    fmt::print("{}\n", note);
  }
  const bool may_ask = !given.take_defaults && (::isatty(STDIN_FILENO) == 1 || answers.empty());
  for (auto question : starter_questions(catalog({}))) {
    if (question.name == "device" && !ports.empty()) {
      question.default_value = ports.front();
    }
    const auto known =
        answers.contains(question.name) ? answers[question.name] : question.default_value;
    const auto answer = may_ask && !answers.contains(question.name) ? ask(question, ports)
                        : known ? check_answer(question, *known, ports)
                                : invalid("it is missing; give --" + question.name);
    if (!answer) {
      return complain(exit_usage, question.name + ": " + answer.error().message);
    }
    answers[question.name] = *answer;
  }
  if (const auto why = write_new(given.file, starter_file(answers, notes))) {
    return complain(exit_failure, why->message);
  }
  // Run by root, the gateway would leave a journal that the service cannot write.
  const bool is_service = is_service_folder(std::filesystem::absolute(given.file).parent_path());
  fmt::print("Wrote {}. Start the gateway with: {}\n", printable(given.file),
             is_service ? "systemctl enable --now hambridge"
                        : "hambridge run -c " + printable(given.file));
  return exit_success;
}

}  // namespace hambridge::host
