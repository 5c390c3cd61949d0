#include "mmi/macro.hpp"

#include "hambridge/text.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

std::string sent_by(const std::string& text) {
  const auto parsed = mmi::parse_macro("A.MAC", text);
  return parsed ? parsed->bytes() : parsed.error().message;
}

TEST(mmi_macro, every_example_of_the_specification_gives_its_bytes) {
  const auto specification = contents_of("../shared/specs/ms-dmt-mmi.txt");
  if (specification.empty()) {
    GTEST_SKIP() << "skipped: the specification is not in ../shared/specs";
  }
  int examples = 0;
  for (const auto each : split(specification, '\n')) {
    const auto line = replace_all(std::string(trim(each, " \r")), "<<CMD:MMI CMD>>", "");
    if (line.starts_with("radcmd ") || line.starts_with("hexradcmd ")) {
      const auto arguments = replace_all(line.substr(line.find(' ')), " ", "");
      EXPECT_EQ(sent_by(line), line.front() == 'h' ? from_hex(arguments) : arguments);
      ++examples;
    }
  }
  EXPECT_EQ(examples, 18);
}

TEST(mmi_macro, terminators_stand_where_they_are_and_comments_are_whole_lines) {
  EXPECT_EQ(sent_by("RadCmd\ta  cr1 b CR2 xCRLF\nradcmd LF1 LF2 CrLf"), "a\rb\r\rxCRLF\n\n\n\r\n");
  EXPECT_EQ(sent_by("# a\n; b\n// c\n rem d\n\nradcmd TX; #0D"), "TX;#0D");
  EXPECT_EQ(sent_by("hexradcmd 00 0a 11 13 1A"), "\x00\x0A\x11\x13\x1A"s);
}

TEST(mmi_macro, a_bad_line_is_named) {
  for (const auto& line : std::vector<std::string>{
           "radcmd", "radcmd 1 2 3 4 5 6", "radcmd é", "hexradcmd", "hexradcmd FEFE", "hexradcmd F",
           "hexradcmd 0xFE", "hexradcmd +1", "hexradcmd FE CR1", "delay", "delay 9", "delay 1001",
           "delay 10 20", "delay 1e2", "CRLF", "remark", "scan on",
           "hexradcmd" + replace_all(std::string(31, 'x'), "x", " 00")}) {
    EXPECT_THAT(sent_by("radcmd TX;\n\n" + line), ::testing::StartsWith("A.MAC:3: ")) << line;
  }
  EXPECT_FALSE(mmi::parse_macro("CONFIG.DAT", "radcmd TX;", false));
  EXPECT_FALSE(mmi::parse_line("radcmd RX;\nradcmd TX;"));
}

}  // namespace
}  // namespace hambridge::test
