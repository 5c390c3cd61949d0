#pragma once

// A message's body:
//
//   {DATA~id~recipients~priority~fragsize~subject~form~version~field1~...~fieldN}
//   {FORM~ICS~version~description~row1~...~rowM}              optional, and not escaped
//
// A template alone is {FORM~ICS~form~version~rows}. HRRM has RAW, IMG, WL2K and HRRM blocks in
// place of DATA: the same header, and then base64 that is not escaped.

#include <optional>
#include <string>
#include <vector>

#include "hambridge/result.hpp"

namespace hambridge::saamfram {

struct form_template {
  std::string name{};
  std::string version{};
  std::string description{};
  std::vector<std::string> rows{};

  friend bool operator==(const form_template&, const form_template&) = default;
};

struct message {
  std::string block = "DATA";  ///< "FORM" for a template alone.
  std::string id{};
  std::vector<std::string> recipients{};
  std::string priority{};
  int fragment_size = 0;
  std::string subject{};
  std::string form{};
  std::string version{};
  std::vector<std::string> fields{};
  std::string opaque{};  ///< Of an HRRM block.
  std::optional<form_template> attached{};

  friend bool operator==(const message&, const message&) = default;
};

/// The DATA block alone: Saam-Mail and HRRM lose the data of a message that has a FORM block too.
std::string encode_body(const message& content);
result<message> decode_body(std::string_view body);

/// What the first characters of a body tell, as far as they go.
struct body_start {
  std::string id{};
  std::size_t id_end = 0;                 ///< How many characters it takes to know the id.
  std::vector<std::string> recipients{};  ///< Those that are whole so far.
  std::string priority{};
  int fragment_size = 0;

  [[nodiscard]] std::string first_recipient() const {
    return recipients.empty() ? "" : recipients.front();
  }
};
body_start read_start(std::string_view leading);

}  // namespace hambridge::saamfram
