#include "protocol.hpp"

#include <set>

#include "command_port.hpp"
#include "hambridge/endpoint.hpp"
#include "hambridge/ptt.hpp"
#include "hambridge/text.hpp"
#include "library.hpp"
#include "runner.hpp"

namespace hambridge::mmi {

struct run_macro {
  static constexpr request_info info{
      .name = "run",
      .help = "Run a macro file, or one line; a line needs station.transmit",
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

// The unkey that goes with the present keying. Neither an edit nor a crash can take it away.
constexpr const char* stored_unkey = "unkey";

class macro_interpreter final : public plugin {
 public:
  explicit macro_interpreter(context& host)
      : host_(host),
        library_(host.options().text("directory")),
        runner_(host),
        keeper_(host, [this](const completion& done) { unkey(done); }) {
    for (const auto& fault : library_.faults()) {
      host.log(log_level::warning, fault);
    }
    host.link().listen({.on_state = [this](bool up) { link_changed(up); }});
    host.serve<run_macro>([this](const request<run_macro>& asked) { run(asked); });
    host.serve<list_macros>([this](const auto& asked) { asked.done({library_.names()}); });
    host.serve<set_ptt>(
        [this](const request<set_ptt>& asked) {
          asked->on ? key(ptt_macro("PTT_ON"), asked.number(), asked.ending())
                    : release(ptt_macro("PTT_OFF"), asked.ending());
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
    runner_.fail_all({"interrupted", "the gateway is stopping"});
    keeper_.stop([this, stopped] {
      if (host_.link().up()) {
        run_routine(library_.system_file("SHUTDOWN"));
        run_routine(library_.class_file("DEINITIALIZE"));
        run_routine(library_.class_file("DISABLE_REMOTE"));
      }
      runner_.run({.done = [stopped](const auto& /*outcome*/) { stopped(); }});
    });
  }

 private:
  // On every connection, as the radio may have been switched off meanwhile.
  void link_changed(bool up) {
    if (!up) {
      runner_.fail_all({"link_down", "the link to the radio went down"});
    }
    keeper_.link_changed(up);
    if (!up || is_stopping_) {
      return;
    }
    std::error_code unreadable;
    const auto folder = host_.options().text("directory");
    set_trouble("files", std::filesystem::is_directory(folder, unreadable)
                             ? ""
                             : "there is no folder " + folder);
    run_routine(library_.system_file("CONFIG"));
    run_routine(library_.class_file("ENABLE_REMOTE"));
    run_routine(library_.class_file("PRECONFIGURATION"));
    run_routine(library_.system_file("STARTUP"));
  }

  void run_routine(const result<macro>& loaded) {
    if (loaded) {
      runner_.run({.what = *loaded, .done = [this](const std::optional<failure>& why) {
                     if (why) {
                       host_.reject("macro_failed", why->message);
                     }
                   }});
    } else if (loaded.error().code != "not_found") {
      set_trouble("files", loaded.error().message);
    } else if (warned_.insert(loaded.error().message).second) {
      host_.log(log_level::warning, loaded.error().message + "; taking it as empty");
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

  [[nodiscard]] result<macro> ptt_macro(const std::string& ending) const {
    return library_.ptt(ending, host_.options().text("ptt_port") == "dig");
  }

  void run(const request<run_macro>& asked) {
    const auto& [name, line] = *asked;
    if (name.has_value() == line.has_value()) {
      asked.fail(invalid("give either macro or line"));
      return;
    }
    const auto loaded = name ? library_.named(*name) : parse_line(line.value_or(""));
    if (!loaded) {
      asked.fail(loaded.error());
    } else if (line) {
      run_line(*loaded, asked);
    } else if (has_ending(*loaded, "PTT_ON")) {
      key(loaded, asked.number(), asked.ending());
    } else if (has_ending(*loaded, "PTT_OFF")) {
      release(loaded, asked.ending());
    } else {
      start(*loaded, asked, asked.ending());
    }
  }

  void start(const macro& what, const request<run_macro>& asked, const completion& done) {
    runner_.run({.what = what, .done = done, .wanted = [asked] { return asked.is_open(); }});
  }

  // A line that does what the folder's PTT macros do is PTT, with its time-out.
  void run_line(const macro& line, const request<run_macro>& asked) {
    const auto sent = upper(line.bytes());
    for (const auto* port : {"", "MIC_", "DIG_"}) {
      const auto on = library_.class_file(port + std::string("PTT_ON"));
      const auto off = on ? library_.unkey_for(*on) : on;
      if (!off || on->bytes().empty()) {
        continue;
      }
      if (line.bytes() == off->bytes()) {
        release(off, asked.ending());
        return;
      }
      const auto keys_at = sent.rfind(upper(on->bytes()));
      if (keys_at != std::string::npos &&
          sent.find(upper(off->bytes()), keys_at + 1) == std::string::npos &&
          (keeper_.idle() || sent == upper(on->bytes()))) {
        key_with(line, *off, asked.number(), asked.ending());
        return;
      }
    }
    keeper_.pass_gate({.content = "MMI " + line.name,
                       .cause = asked.number(),
                       .send = [this, line, asked](const auto& done) { start(line, asked, done); }},
                      asked.ending());
  }

  void key(const result<macro>& on, std::uint64_t cause, const completion& done) {
    const auto off = on ? library_.unkey_for(*on) : on;
    if (!off) {
      done(off.error());
    } else if (on->bytes().empty()) {
      done(invalid(on->name + " sends nothing, so it cannot key the radio"));
    } else {
      key_with(*on, *off, cause, done);
    }
  }

  void key_with(const macro& on, const macro& off, std::uint64_t cause, const completion& done) {
    if (keeper_.idle() && !host_.store().put(stored_unkey, off.text())) {
      done(failure{"storage", "the plugin's store is full"});
      return;
    }
    const auto send = [this, on](const completion& sent) {
      runner_.run({.what = on, .done = sent, .wanted = [this] { return keeper_.holds(); }});
    };
    keeper_.key({.content = "PTT " + on.name, .cause = cause, .send = send}, off.bytes(), done);
  }

  void release(const result<macro>& off, const completion& done) {
    if (keeper_.idle() && !off) {
      done(off.error());
      return;
    }
    if (keeper_.idle()) {
      host_.store().put(stored_unkey, off->text());
    }
    keeper_.release(done);
  }

  // Replies are not read, so it counts as confirmed once it has left. Through civ, it has left
  // only when the radio has confirmed it.
  void unkey(const completion& done) {
    const auto stored = host_.store().get(stored_unkey);
    const auto off =
        stored ? parse_macro("PTT_OFF", stored->get<std::string>()) : ptt_macro("PTT_OFF");
    if (!off) {
      host_.post([done, off] { done(off.error()); });
      return;
    }
    runner_.run_at_once({.what = *off, .done = [done](const std::optional<failure>& why) {
                           done(why && why->code == "refused" ? std::nullopt : why);
                         }});
  }

  context& host_;
  library library_;
  runner runner_;
  ptt_keeper keeper_;
  std::set<std::string> warned_;
  std::map<std::string, std::string> troubles_;
  bool is_stopping_ = false;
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
                   .choices = {"mic", "dig"}},
                  ptt_keeper::timeout_option(),
                  {.name = "listen",
                   .help = "Opens the command port: a port on 127.0.0.1 (MS-DMT uses 4999), or "
                           "address:port",
                   .check = problem_of<parse_listen_address>}},
      .requests = {serves<run_macro>(), serves<set_ptt>(), serves<list_macros>()},
      .uses = link_use{.accepts = {link_kind::stream}, .writes_control = true},
      .check_files = [](const options& given) { return library(given.text("directory")).faults(); },
      .create = construct<macro_interpreter>};
}

}  // namespace hambridge::mmi
