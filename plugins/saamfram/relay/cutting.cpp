#include "relay/cutting.hpp"

#include <algorithm>
#include <utility>

#include "codec/transliterate.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {
namespace {

std::optional<std::vector<std::string>> cut_for_link(std::string body, int size,
                                                     const drafting_rules& rules) {
  if (rules.capitals) {
    const auto plain = transliterate(body, true);
    if (!plain || !body.starts_with("{DATA~")) {
      return std::nullopt;  // Base64 does not survive capitals.
    }
    body = upper(*plain);
  }
  auto pieces = cut_body(body, size, rules.format);
  if (body.size() > max_body_sent ||
      (rules.format == wire_format::js8 && pieces.size() > most_js8_fragments)) {
    return std::nullopt;
  }
  return pieces;
}

}  // namespace

std::optional<std::vector<std::string>> cut_again(const mail_text& item, int size,
                                                  const drafting_rules& rules) {
  auto content = decode_body(item.body);
  if (!content || size < smallest_fragment || size > largest_fragment) {
    return std::nullopt;
  }
  if (std::exchange(content->fragment_size, size) == size) {
    return cut_for_link(item.body, size, rules);
  }
  return cut_for_link(encode_body(*content), size, rules);
}

std::optional<std::vector<std::string>> cut_for_sending(const mail_text& item, station& here) {
  auto content = decode_body(item.body);
  if (!content) {
    return std::nullopt;
  }
  // The size that it came in lets those who have a part of it use that.
  const int before = std::exchange(content->fragment_size, 0);
  const int wanted = here.wanted_size();
  if (wanted == 0 && !content->attached) {
    if (auto same = cut_again(item, before, here.rules); same && command_words_in(*same).empty()) {
      return same;
    }
  }
  here.loss.fade(here.host.now());
  content->fragment_size = choose_size(*content, wanted, here.loss, here.rules);
  return content->fragment_size > largest_fragment
             ? std::nullopt
             : cut_for_link(encode_body(*content), content->fragment_size, here.rules);
}

assembly assembly_of(const mail_text& partial, wire_format format) {
  assembly pieces(format);
  pieces.add(partial.fragments);
  return pieces;
}

}  // namespace hambridge::saamfram
