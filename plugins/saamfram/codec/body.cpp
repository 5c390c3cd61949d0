#include "codec/body.hpp"

#include <algorithm>
#include <utility>

#include "codec/escapes.hpp"
#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"

namespace hambridge::saamfram {
namespace {

// The block's name, and the seven fields of the header.
enum header_field : std::uint8_t {
  block_at,
  id_at,
  recipients_at,
  priority_at,
  size_at,
  subject_at,
  form_at,
  version_at,
  header_length
};

std::vector<std::string> split_plainly(std::string_view text) {
  const auto parts = split(text, '~');
  return {parts.begin(), parts.end()};
}

int size_from(std::string_view digits) {
  return static_cast<int>(std::min(parse_unsigned(digits).value_or(0), 9999U));
}

// `name` is the DATA block's form, or empty if the template came alone and names itself.
result<form_template> read_template(std::string_view block, const std::string& name) {
  constexpr std::size_t rows_at = 4;
  const auto parts = split_plainly(block);
  if (parts.size() <= rows_at) {
    return invalid("its FORM block has no rows");
  }
  return form_template{.name = name.empty() ? parts[2] : name,
                       .version = name.empty() ? parts[3] : parts[2],
                       .description = name.empty() ? "" : parts[3],
                       .rows = {parts.begin() + rows_at, parts.end()}};
}

message from_header(const std::vector<std::string>& parts) {
  message out{.block = upper(parts[block_at]),
              .id = parts[id_at],
              .priority = parts[priority_at],
              .fragment_size = size_from(parts[size_at]),
              .subject = parts[subject_at],
              .form = parts[form_at],
              .version = parts[version_at]};
  for (const auto part : split(parts[recipients_at], ';')) {
    // HRRM sends the @ of an e-mail address as +.
    const std::string recipient(trim(part));
    if (!recipient.empty()) {
      out.recipients.push_back(upper(out.form) == "EMAIL" ? replace_all(recipient, "+", "@")
                                                          : recipient);
    }
  }
  return out;
}

}  // namespace

std::string encode_body(const message& content) {
  std::vector<std::string> parts{content.block,
                                 content.id,
                                 join(content.recipients, ";"),
                                 content.priority,
                                 std::to_string(content.fragment_size),
                                 content.subject,
                                 content.form,
                                 content.version};
  if (upper(content.form) == "EMAIL") {
    // As HRRM writes an e-mail address. A group's @ stays.
    for (auto at = parts[recipients_at].find('@', 1); at != std::string::npos;
         at = parts[recipients_at].find('@', at + 1)) {
      parts[recipients_at][at] = parts[recipients_at][at - 1] == ';' ? '@' : '+';
    }
  }
  if (content.block != "DATA") {
    return "{" + join(parts, "~") + "~" + content.opaque + "}";
  }
  std::ranges::transform(parts, parts.begin(), plain_header);
  parts.insert(parts.end(), content.fields.begin(), content.fields.end());
  return "{" + join_fields(parts) + "}";
}

result<message> decode_body(std::string_view body) {
  if (!body.starts_with('{') || !body.ends_with('}')) {
    return invalid("it is not in braces");
  }
  const std::string inside = repair_utf8(body.substr(1, body.size() - 2));
  if (inside.starts_with("FORM~")) {
    auto alone = read_template(inside, "");
    return alone
               ? result<message>(message{.block = "FORM", .form = alone->name, .attached = *alone})
               : alone.error();
  }
  const auto form_block = inside.find("}{FORM~");
  const auto first = std::string_view(inside).substr(0, form_block);
  const bool is_data = first.starts_with("DATA~");
  const auto parts = is_data ? split_fields(first, header_length) : split_plainly(first);
  if (!parts) {
    return failure{"too_large", "its run lengths expand beyond the limits"};
  }
  if (parts->size() < header_length || (*parts)[id_at].empty()) {
    return invalid("its header is incomplete");
  }
  message out = from_header(*parts);
  out.fields.assign(parts->begin() + header_length, parts->end());
  if (!is_data) {
    out.opaque = join(std::exchange(out.fields, {}), "~");
  }
  if (form_block != std::string::npos && !out.form.empty()) {
    // A template that makes no sense must not cost the data.
    if (auto attached = read_template(std::string_view(inside).substr(form_block + 2), out.form)) {
      out.attached = std::move(*attached);
    }
  }
  return out;
}

body_start read_start(std::string_view leading) {
  constexpr std::size_t enough = 1024;
  leading = leading.substr(0, enough);
  const auto parts = split(leading, '~');
  body_start start;
  // The last part may be cut short.
  if (!leading.starts_with('{') || parts.size() <= id_at + 1) {
    return start;
  }
  start.id = parts[id_at];
  start.id_end = parts[block_at].size() + parts[id_at].size() + 2;
  auto recipients = split(parts[recipients_at], ';');
  recipients.resize(recipients.size() - (parts.size() > recipients_at + 1 ? 0 : 1));
  for (const auto each : recipients) {
    start.recipients.push_back(upper(replace_all(std::string(trim(each)), "//", "/")));
  }
  start.priority = parts.size() > priority_at + 1 ? parts[priority_at] : "";
  start.fragment_size = parts.size() > size_at + 1 ? size_from(parts[size_at]) : 0;
  return start;
}

}  // namespace hambridge::saamfram
