#include "hambridge/text.hpp"
#include "hambridge/text_template.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

json filled(std::string_view written) {
  const json scope = json::parse(R"({"from": "n0aaa", "text": "{from} 画像です", "khz": "7074.1",
      "hz": 145670000, "on": true, "to": ["A", "B"], "values": {"rows": [{"n": 5}]}})");
  const auto parsed = text_template::parse(written);
  const auto value = parsed ? parsed->value(scope) : parsed.error();
  return value ? *value : json{{"error", value.error().message}};
}

TEST(text_template, keeps_the_type_of_one_placeholder_alone) {
  EXPECT_EQ(filled("{hz}"), json(145670000));
  EXPECT_EQ(filled("{on}"), json(true));
  EXPECT_EQ(filled("{to}"), json::array({"A", "B"}));
  EXPECT_EQ(filled("{values.rows.0.n}"), json(5));
  EXPECT_EQ(filled("{absent}"), json());
}

TEST(text_template, spells_values_inside_a_text_and_never_reads_them_again) {
  EXPECT_EQ(filled("{{{hz}}} {on} {to}{absent}: {text}"),
            json("{145670000} true A, B: {from} 画像です"));
}

TEST(text_template, applies_filters_in_order) {
  EXPECT_EQ(filled("{from|upper}"), json("N0AAA"));
  EXPECT_EQ(filled("{absent|or:Nobody|lower}"), json("nobody"));
  EXPECT_EQ(filled("{text|max:11}"), json("{from} 画像です"));
  EXPECT_EQ(filled("{text|max:10}"), json("{from} ..."));
  EXPECT_EQ(filled("{hz|divide:1000000} MHz"), json("145.67 MHz"));
  EXPECT_TRUE(filled("{khz|times:1000}").is_number_integer());
  EXPECT_EQ(filled("{khz|times:1000}"), json(7074100));
}

TEST(text_template, names_what_is_wrong) {
  for (const auto& [written, cause] :
       std::map<std::string, std::string>{{"{from", "has no }"},
                                          {"from}", "has no {"},
                                          {"{}", "does not name a field"},
                                          {"{a b}", "does not name a field"},
                                          {"{from|uper}", "did you mean 'upper'?"},
                                          {"{hz|divide:0}", "above zero"},
                                          {"{hz|max}", "write max:N"},
                                          {"{from|times:2}", "'n0aaa' is not a number"}}) {
    EXPECT_THAT(to_text(filled(written)), HasSubstr(cause)) << written;
  }
}

TEST(number_from, takes_plain_decimals_only) {
  for (const char* text : {"", "nan", "inf", "1e9", "0x10", "7,074", "1 2"}) {
    EXPECT_FALSE(number_from(text)) << text;
  }
  EXPECT_EQ(*number_from(" -12.50 "), json(-12.5));
}

TEST(base_callsign, drops_what_is_added_to_a_licence) {
  for (const char* heard : {"n0aaa", "N0AAA B", "N0AAA-7", "N0AAA/P", "VE3/N0AAA/MM"}) {
    EXPECT_EQ(base_callsign(heard), "N0AAA");
  }
  EXPECT_EQ(base_callsign("K1A/QRP"), "K1A");
}

}  // namespace
}  // namespace hambridge::test
