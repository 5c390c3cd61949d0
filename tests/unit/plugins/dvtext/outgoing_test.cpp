#include "dvtext/outgoing.hpp"

#include "hambridge/text.hpp"
#include "hambridge/unicode.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

result<std::vector<text_message>> prepared(const send_text& asked, std::size_t length = 8,
                                           std::size_t parts = 4) {
  return dvtext::prepare(
      asked, {.from = "N0CALL", .to = "CQCQCQ", .max_length = length, .max_parts = parts});
}

std::vector<std::string> parts_of(const std::string& text, std::size_t length = 8,
                                  std::size_t parts = 4) {
  std::vector<std::string> texts;
  const auto all = prepared({.text = text}, length, parts);
  for (const auto& part : *all) {
    texts.push_back(part.text);
  }
  return texts;
}

TEST(dv_outgoing, sends_callsigns_in_capitals) {
  const auto part = prepared({.text = "hi", .to = " n0aaa  b ", .from = "n0b/p"})->front();
  EXPECT_EQ(part.to, "N0AAA  B");
  EXPECT_EQ(part.from, "N0B/P");
  EXPECT_EQ(prepared({.text = "hi", .to = ""})->front().to, "CQCQCQ");
}

TEST(dv_outgoing, refuses_what_would_break_the_frame) {
  for (const auto* callsign : {"A,B", "N0CALL/QRP", "Ä", "A\r"}) {
    EXPECT_THAT(prepared({.text = "hi", .to = callsign}).error().message, HasSubstr("field 'to'"));
  }
  EXPECT_THAT(prepared({.text = "a\tb"}).error().message, HasSubstr("U+0009 at position 2"));
  EXPECT_THAT(prepared({.text = "\r\n"}).error().message, HasSubstr("empty"));
  EXPECT_EQ(prepared({.text = std::string(33, 'a')}).error().code, "too_long");
}

TEST(dv_outgoing, makes_each_line_end_one_space) {
  EXPECT_THAT(parts_of("a\r\nb\nc\r"), ElementsAre("a b c "));
}

TEST(dv_outgoing, splits_after_a_space_and_not_before_an_accent) {
  EXPECT_THAT(parts_of("hello world"), ElementsAre("hello ", "world"));
  EXPECT_THAT(parts_of("abcdefge\u0301h"), ElementsAre("abcdefg", "e\u0301h"));
  EXPECT_THAT(parts_of("あいうえおかきくけ"), ElementsAre("あいうえおかきく", "け"));
}

TEST(dv_outgoing, loses_nothing_and_keeps_both_limits) {
  check_property([] {
    const auto pieces = *rc::gen::container<std::vector<std::string>>(
        rc::gen::element("a"s, " "s, "画"s, "\u0301"s, "😀"s));
    const auto text = "x" + join(pieces, "");
    const auto length = *rc::gen::inRange<std::size_t>(1, 20);
    const auto most = (pieces.size() + length) / length;
    const auto parts = parts_of(text, length, most);
    RC_ASSERT(join(parts, "") == text);
    RC_ASSERT(parts.size() <= most);
    for (const auto& part : parts) {
      RC_ASSERT(is_utf8(part));
      RC_ASSERT(std::cmp_less_equal(
          std::ranges::count_if(part, [](char c) { return (c & 0xC0) != 0x80; }), length));
    }
  });
}

}  // namespace
}  // namespace hambridge::test
