#include "setup.hpp"

#include "frame.hpp"
#include "hambridge/checkup.hpp"
#include "hambridge/rigs/tuning_note.hpp"
#include "hambridge/starter.hpp"
#include "hambridge/text.hpp"
#include "models.hpp"

namespace hambridge::civ {

namespace {

// From its answer to the greeting. Our own question, if it is echoed, has no third byte.
std::optional<std::uint8_t> radio_id_in(std::string_view bytes) {
  std::optional<std::uint8_t> id;
  frame_parser({.on_frame = [&id](const frame& heard) {
    if (!id && heard.body.size() == 3 && heard.body.starts_with(bytes_of({0x19, 0x00}))) {
      id = byte_at(heard.body, 2);
    }
  }}).feed(bytes, {});
  return id;
}

void examine_silence(checkup& it) {
  const auto kind = kind_of_bytes(it.arrived);
  if (kind == byte_kind::dv_data) {
    it.fault("DV data arrives here, so this is the radio's data port",
             "Use its other port at once: the radio may transmit what is written to this one.");
  } else if (kind == byte_kind::garbled) {
    it.garbled("Set 'baud' to the CI-V baud rate in the radio's menu.");
  }
}

}  // namespace

void add_to_starter(const descriptor& /*self*/, starter& file) {
  file.instances.push_back(
      {.place = 15,
       .name = "rig",
       .options =
           [](const starter_answers& given) {
             return "{type: civ, link: " + given.at("civ_link") + "}";
           },
       .applies = has_fact("civ_link"),
       .comment = "Rig control. To keep it in your bands, add allowed_frequencies: [144-146MHz]."});
}

void examine(checkup& it) {
  if (!it.status.up) {
    examine_silence(it);
    return;
  }
  if (!it.status.reason.empty()) {
    it.findings.front().level = verdict::caution;
    it.findings.front().advice = "Set MY in the radio's call sign menu.";
  }
  if (const auto id = radio_id_in(it.arrived)) {
    const auto name = model_answering(*id).name;
    const auto* given = model_named(it.options.text_or("model", ""));
    if (name.empty() && given == nullptr) {
      it.caution(fmt::format("the radio calls itself {:02X}, a model that is not known here", *id),
                 "For its data mode, set 'model' to a radio like it, and 'address' to its own.");
    } else if (!name.empty() && given != nullptr && given->address != *id) {
      it.caution(fmt::format("the radio is an {}, and 'model' says {}", name, given->name),
                 "Remove 'model'.");
    } else if (!name.empty()) {
      it.note(fmt::format("the radio is an {}", name));
    }
  }
  rigs::note_tuning(it);
}

}  // namespace hambridge::civ
