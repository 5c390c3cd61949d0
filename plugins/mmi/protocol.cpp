#include "protocol.hpp"

#include <set>

#include "command_port.hpp"
#include "gated_runner.hpp"
#include "hambridge/endpoint.hpp"
#include "hambridge/rigs/messages.hpp"
#include "hambridge/text.hpp"
#include "setup.hpp"

namespace hambridge::mmi {

struct run_macro {
  static constexpr request_info info{
      .name = "run",
      .help = "Run a macro file, or one line; a line, or a macro that keys, needs station.transmit",
      .lifetime = std::chrono::seconds(30)};
  using result_type = no_result;

  std::optional<std::string> macro{};
  std::optional<std::string> line{};
};
BOOST_DESCRIBE_STRUCT(run_macro, (), (macro, line))

struct macro_names {
  std::vector<std::string> macros{};
};
BOOST_DESCRIBE_STRUCT(macro_names, (), (macros))

struct list_macros {
  static constexpr request_info info{.name = "macros", .help = "List the files in MACRO"};
  using result_type = macro_names;
};
BOOST_DESCRIBE_STRUCT(list_macros, (), ())

namespace {

class macro_interpreter final : public plugin {
 public:
  explicit macro_interpreter(context& host)
      : host_(host), library_(host.options().text("directory")), runner_(host, library_) {
    for (const auto& fault : library_.faults()) {
      host.log(log_level::warning, fault);
    }
    follow_data_mode();
    host.link().listen({.on_state = [this](bool up) { link_changed(up); }});
    host.serve<run_macro>([this](const request<run_macro>& asked) { run(asked); }, {},
                          [this](const run_macro& asked) {
                            const auto loaded = load(asked);
                            return loaded && runner_.is_stop(*loaded);
                          });
    host.serve<list_macros>([this](const auto& asked) { asked.done({library_.names()}); });
    host.serve<set_ptt>(
        [this](const request<set_ptt>& asked) {
          uses_data_port_ = asked->on ? prefers_data_port() : uses_data_port_;
          const auto loaded = library_.ptt(asked->on ? "PTT_ON" : "PTT_OFF", uses_data_port_);
          if (!asked->on) {
            runner_.release(loaded, asked.ending());
          } else if (loaded) {
            runner_.run({.what = *loaded, .cause = asked.number()}, asked.ending());
          } else {
            asked.fail(loaded.error());
          }
        },
        {}, is_unkey);
    if (host.options().has("listen")) {
      port_ = open_command_port(
          host, [this](const std::string& line, const completion& done) { on_port(line, done); },
          [this](const std::string& trouble) { set_trouble("port", trouble); });
    }
  }

  void stop(const task& stopped) override {
    is_stopping_ = true;
    ++connection_;
    runner_.stop([this, stopped] {
      if (host_.link().up()) {
        run_routines({library_.system_file("SHUTDOWN"), library_.class_file("DEINITIALIZE"),
                      library_.class_file("DISABLE_REMOTE")});
      }
      runner_.run({}, [stopped](const auto& /*outcome*/) { stopped(); });
    });
  }

 private:
  // On every connection, as the radio may have been switched off meanwhile.
  void link_changed(bool up) {
    ++connection_;
    has_run_data_on_ = false;
    runner_.link_changed(up);
    if (!up || is_stopping_) {
      return;
    }
    std::error_code unreadable;
    const auto folder = host_.options().text("directory");
    set_trouble("files", std::filesystem::is_directory(folder, unreadable)
                             ? ""
                             : "there is no folder " + folder);
    run_routines({library_.system_file("CONFIG"), library_.class_file("ENABLE_REMOTE"),
                  library_.class_file("PRECONFIGURATION"), library_.system_file("STARTUP")});
  }

  // All take their places at once, ahead of any request, up to one that has to wait for the gate.
  void run_routines(std::vector<result<macro>> files) {
    while (!files.empty()) {
      const auto loaded = std::move(files.front());
      files.erase(files.begin());
      if (!loaded) {
        note_unusable(loaded.error());
        continue;
      }
      auto rest = !is_stopping_ && runner_.keys(*loaded) ? std::exchange(files, {})
                                                         : std::vector<result<macro>>();
      runner_.run({.what = *loaded}, [this, rest = std::move(rest), name = loaded->name,
                                      connection = connection_](const std::optional<failure>& why) {
        if (why) {
          host_.reject("macro_failed",
                       (why->message.starts_with(name) ? "" : name + ": ") + why->message);
        }
        if (connection == connection_) {
          run_routines(rest);
        }
      });
    }
  }

  void note_unusable(const failure& why) {
    if (why.code != "not_found") {
      set_trouble("files", why.message);
    } else if (warned_.insert(why.message).second) {
      host_.log(log_level::warning, why.message + "; taking it as empty");
    }
  }

  void set_trouble(const std::string& part, const std::string& reason) {
    troubles_[part] = reason;
    const auto first = troubles_["files"].empty() ? troubles_["port"] : troubles_["files"];
    host_.set_health(first.empty(), first);
  }

  void on_port(const std::string& line, const completion& done) {
    host_.request(host_.name(), run_macro{.line = line}, [done](const response& answer) {
      done(answer.status == request_status::done ? std::nullopt : std::optional(answer.error));
    });
  }

  [[nodiscard]] bool prefers_data_port() const {
    const auto port = host_.options().text("ptt_port");
    return port == "dig" || (port == "auto" && told_data_mode_.value_or(has_run_data_on_));
  }

  // On "rig.cat", the instance "rig" reads the radio's mode.
  void follow_data_mode() {
    const auto* self = find_named(host_.instances(), host_.name());
    const auto rig = self == nullptr ? "" : self->link.substr(0, self->link.find('.'));
    host_.subscribe<rigs::rig_state>([this, rig](const event<rigs::rig_state>& state) {
      told_data_mode_ = state.source == rig ? state->data : told_data_mode_;
    });
  }

  void note_run(const macro& what) {
    if (const auto name = upper(what.name);
        name.ends_with("DATA_ON.MAC") || name.ends_with("DATA_OFF.MAC")) {
      has_run_data_on_ = name.ends_with("ON.MAC");
    }
  }

  [[nodiscard]] result<macro> load(const run_macro& asked) const {
    const auto& [name, line] = asked;
    if (name.has_value() == line.has_value()) {
      return invalid("give either macro or line");
    }
    return name ? library_.named(*name) : parse_line(line.value_or(""));
  }

  void run(const request<run_macro>& asked) {
    if (const auto loaded = load(*asked)) {
      runner_.run(
          {.what = *loaded, .cause = asked.number(), .wanted = [asked] { return asked.is_open(); }},
          [this, asked, what = *loaded](const std::optional<failure>& why) {
            why ? void() : note_run(what);
            asked.ending()(why);
          });
    } else {
      asked.fail(loaded.error());
    }
  }

  context& host_;
  library library_;
  gated_runner runner_;
  std::uint64_t connection_ = 0;
  std::set<std::string> warned_;
  std::map<std::string, std::string> troubles_;
  bool is_stopping_ = false;
  std::optional<bool> told_data_mode_;
  bool has_run_data_on_ = false;
  bool uses_data_port_ = prefers_data_port();  // An unkey is that of the last keying.
  std::unique_ptr<command_port> port_;
};

}  // namespace

descriptor describe() {
  return {
      .kind = plugin_kind::protocol,
      .summary = "MS-DMT and MARS-ALE radio macros (MMI), for any radio with a CAT port",
      .options = {{.name = "directory",
                   .type = option_type::path,
                   .help = "The folder that holds DMT-RADIO, MACRO and the .DAT files",
                   .required = true},
                  {.name = "ptt_port",
                   .type = option_type::choice,
                   .help = "Which PTT macros `ptt` prefers",
                   .default_value = "mic",
                   .choices = {"mic", "dig", "auto"}},
                  ptt_keeper::timeout_option(),
                  {.name = "listen",
                   .help = "Opens the command port: a port on 127.0.0.1 (MS-DMT uses 4999), or "
                           "address:port",
                   .check = problem_of<parse_listen_address>}},
      .requests = {serves<run_macro>(), serves<set_ptt>(), serves<list_macros>()},
      .uses = link_use{.accepts = {link_kind::stream}, .writes_control = true},
      .check_files = [](const options& given) { return library(given.text("directory")).faults(); },
      .create = construct<macro_interpreter>,
      .create_for_trial =
          [](context& host) {
            host.set_health(true,
                            "its macros were not run, as they would change the radio's settings");
            return std::make_unique<plugin>();
          },
      .examine = examine};
}

}  // namespace hambridge::mmi
