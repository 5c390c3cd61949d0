#include "library.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "hambridge/text.hpp"
#include "hambridge/text_file.hpp"

namespace hambridge::mmi {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t largest_macro = std::size_t{64} << 10;
constexpr std::array<std::string_view, 3> class_prefixes{"DMT_RADIO_", "DMT-RADIO_", "MMI_RADIO_"};

std::vector<std::string> class_paths(std::string_view name) {
  std::vector<std::string> paths;
  paths.reserve(class_prefixes.size());
  for (const auto prefix : class_prefixes) {
    paths.push_back(fmt::format("DMT-RADIO/{}{}.MAC", prefix, name));
  }
  return paths;
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator at(folder, error); !error && at != fs::directory_iterator();
       at.increment(error)) {
    entries.push_back(at->path());
  }
  std::ranges::sort(entries);
  return entries;
}

bool is_missing(const result<macro>& loaded) {
  return !loaded && loaded.error().code == "not_found";
}

}  // namespace

bool has_ending(const macro& loaded, std::string_view ending) {
  return !loaded.is_line && upper(loaded.name).ends_with(std::string(ending) + ".MAC");
}

// Each part is looked up in its folder's listing, where ".." and "/" never are.
std::optional<fs::path> library::find(std::string_view relative) const {
  fs::path at = root_;
  for (const auto part : split(relative, '/')) {
    const auto entries = entries_of(at);
    auto found =
        std::ranges::find(entries, part, [](auto& each) { return each.filename().string(); });
    if (found == entries.end()) {
      found = std::ranges::find(entries, upper(part),
                                [](auto& each) { return upper(each.filename().string()); });
    }
    if (found == entries.end()) {
      return std::nullopt;
    }
    at = *found;
  }
  return at;
}

result<macro> library::load(const fs::path& file) const {
  const auto name = file.lexically_relative(root_).string();
  std::error_code error;
  const auto within = fs::relative(file, root_, error);
  if (error || within.empty() || *within.begin() == ".." || !fs::is_regular_file(file, error)) {
    return invalid(name + ": it is not a plain file inside the macro folder");
  }
  const auto text = read_text_file(file, largest_macro, ctrl_z_ends::anywhere);
  if (!text) {
    return invalid(name + ": " + text.error().message);
  }
  auto loaded = parse_macro(name, *text, upper(name) != "CONFIG.DAT");
  // An unkey is sent whatever the gate says.
  if (loaded && has_ending(*loaded, "PTT_OFF") &&
      effect_of(*loaded, {.dialect = dialect_of(loaded->bytes())})->keys()) {
    return invalid(name + ": it holds a command that keys the radio, so it cannot serve to unkey");
  }
  return loaded;
}

result<macro> library::first_of(const std::vector<std::string>& candidates) const {
  for (const auto& each : candidates) {
    if (const auto file = find(each)) {
      return load(*file);
    }
  }
  return failure{"not_found", "there is no " + candidates.front()};
}

result<macro> library::system_file(const std::string& name) const {
  // The specification also says SHUTDOWN.DATA, once.
  return first_of(name == "SHUTDOWN" ? std::vector{name + ".DAT", name + ".DATA"}
                                     : std::vector{name + ".DAT"});
}

result<macro> library::class_file(const std::string& name) const {
  return first_of(class_paths(name));
}

result<macro> library::named(std::string_view name) const {
  auto stem = replace_all(std::string(trim(name)), "\\", "/");
  if (upper(stem).ends_with(".MAC")) {
    stem.resize(stem.size() - 4);
  }
  auto candidates = class_paths(stem);
  candidates.insert(candidates.begin(), {"MACRO/" + stem + ".MAC", "DMT-RADIO/" + stem + ".MAC"});
  auto loaded = first_of(candidates);
  if (!is_missing(loaded)) {
    return loaded;
  }
  std::vector<std::string> known;
  for (const auto& each : macros_in("MACRO")) {
    known.push_back(upper(each.stem().string()));
  }
  return failure{"not_found",
                 fmt::format("there is no macro {}; {}", cite(name),
                             known.empty() ? "MACRO holds none" : suggest(upper(stem), known))};
}

result<macro> library::ptt(const std::string& ending, bool data_port) const {
  auto candidates = data_port ? class_paths("DIG_" + ending) : std::vector<std::string>();
  for (const std::string port : {"", "MIC_"}) {
    std::ranges::copy(class_paths(port + ending), std::back_inserter(candidates));
  }
  return first_of(candidates);
}

result<macro> library::unkey_for(const macro& keying) const {
  const auto name = upper(keying.name);
  const auto twin = name.substr(0, name.size() - std::string_view("ON.MAC").size()) + "OFF";
  std::vector candidates{twin + ".MAC"};
  for (const auto prefix : class_prefixes) {
    if (const auto start = fmt::format("DMT-RADIO/{}", prefix); twin.starts_with(start)) {
      std::ranges::copy(class_paths(twin.substr(start.size())), std::back_inserter(candidates));
    }
  }
  auto loaded = first_of(candidates);
  if (loaded && !loaded->bytes().empty()) {
    return loaded;
  }
  return invalid(fmt::format("{}: it is not run, as nothing could unkey the radio: {}", keying.name,
                             loaded ? loaded->name + " sends nothing" : loaded.error().message));
}

folder_ptt library::ptt_macros() const {
  folder_ptt found;
  for (const auto* folder : {"DMT-RADIO", "MACRO"}) {
    for (const auto& file : macros_in(folder)) {
      const macro named{.name = file.filename().string()};
      const bool is_on = has_ending(named, "PTT_ON");
      const auto loaded = is_on || has_ending(named, "PTT_OFF") ? load(file) : invalid("");
      if (loaded && is_on) {
        found.pairs.push_back({*loaded, unkey_for(*loaded)});
      } else if (loaded && found.dialect == cat_dialect::unknown) {
        found.dialect = dialect_of(loaded->bytes());
      }
    }
  }
  return found;
}

std::vector<fs::path> library::macros_in(std::string_view folder) const {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::recursive_directory_iterator at(find(folder).value_or(""), error);
       !error && at != fs::recursive_directory_iterator(); at.increment(error)) {
    const auto name = upper(at->path().filename().string());
    // A Mac leaves a "._" file beside each one that it copies.
    if (name.ends_with(".MAC") && !name.starts_with('.')) {
      files.push_back(at->path());
    }
  }
  std::ranges::sort(files);
  return files;
}

std::vector<std::string> library::names() const {
  std::vector<std::string> all;
  for (const auto& file : macros_in("MACRO")) {
    all.push_back(
        file.lexically_relative(find("MACRO").value_or(root_)).replace_extension().string());
  }
  return all;
}

std::vector<std::string> library::faults() const {
  if (std::error_code error; !fs::is_directory(root_, error)) {
    return {root_.string() + ": there is no such folder of macros"};
  }
  std::vector loaded{system_file("CONFIG"), system_file("STARTUP"), system_file("SHUTDOWN")};
  for (const auto* folder : {"DMT-RADIO", "MACRO"}) {
    for (const auto& file : macros_in(folder)) {
      loaded.push_back(load(file));
    }
  }
  if (std::ranges::all_of(loaded, is_missing) && !find("MACRO") && !find("DMT-RADIO")) {
    return {root_.string() +
            ": it holds no DMT-RADIO, no MACRO and no .DAT file; name the folder "
            "that holds these"};
  }
  std::vector<std::string> found;
  for (const auto& each : loaded) {
    const bool keys = each && has_ending(*each, "PTT_ON") && !each->bytes().empty();
    if (const auto outcome = keys ? unkey_for(*each) : each; !outcome && !is_missing(outcome)) {
      found.push_back((root_ / "").string() + outcome.error().message);
    }
  }
  return found;
}

}  // namespace hambridge::mmi
