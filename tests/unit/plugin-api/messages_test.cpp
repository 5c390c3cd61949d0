#include "hambridge/messages.hpp"

#include "hambridge/request.hpp"
#include "hambridge/unicode.hpp"
#include "support.hpp"

namespace hambridge::test {
namespace {

struct row {
  std::uint8_t count = 0;
  std::optional<std::string> note;
};
BOOST_DESCRIBE_STRUCT(row, (), (count, note))

struct table {
  std::vector<row> rows;
  bool urgent = false;
};
BOOST_DESCRIBE_STRUCT(table, (), (rows, urgent))

std::string problems_in(const char* text) {
  return check_fields(field_of<table>().members, json::parse(text)).value_or(failure()).message;
}

TEST(messages, become_json_and_back_by_their_description) {
  const auto text = to_text(encode(table{.rows = {{1, "a"}, {2, {}}}, .urgent = true}));
  EXPECT_EQ(text, R"({"rows":[{"count":1,"note":"a"},{"count":2}],"urgent":true})");
  EXPECT_EQ(to_text(encode(decode<table>(json::parse(text)))), text);
}

TEST(messages, have_every_wrong_field_named) {
  EXPECT_EQ(problems_in(R"({"rows":[{"count":1,"note":null}],"urgent":false})"), "");
  EXPECT_EQ(problems_in(R"({"rows":[{"count":256},{"count":"1"}],"urgnet":true})"),
            "field 'rows[0].count' must be from 0 to 255, not 256; "
            "field 'rows[1].count' must be integer, not the string '\"1\"'; "
            "unknown field 'urgnet' (did you mean 'urgent'?); field 'urgent' is missing");
}

TEST(messages, take_a_whole_number_however_it_is_written) {
  const auto* whole = R"({"rows":[{"count":7.0},{"count":2e1}],"urgent":false})";
  EXPECT_EQ(problems_in(whole), "");
  EXPECT_EQ(to_text(encode(decode<table>(json::parse(whole)).rows)),
            R"([{"count":7},{"count":20}])");
  EXPECT_EQ(problems_in(R"({"rows":[{"count":7.5},{"count":256.0}],"urgent":false})"),
            "field 'rows[0].count' must be integer, not the number '7.5'; "
            "field 'rows[1].count' must be from 0 to 255, not 256");
  EXPECT_THAT(problems_in(R"({"rows":[{"count":1e30}],"urgent":false})"), HasSubstr("integer"));
}

TEST(json_text, has_plain_decimals) {
  EXPECT_EQ(to_text(json::array({0.00002, 145.5, 1e21, -7})),
            "[0.00002,145.5,1000000000000000000000,-7]");
}

TEST(json_text, is_valid_and_harmless_for_any_bytes) {
  check_property([](const std::string& bytes) {
    const auto text = to_text(json{{bytes, bytes}});
    RC_ASSERT(json::parse(text).at(repair_utf8(bytes)).get<std::string>() == repair_utf8(bytes));
    RC_ASSERT(printable(text) == text);
  });
  EXPECT_EQ(to_text("\xC2\x9B\x7F"), R"("\u009b\u007f")");
}

TEST(payloads, are_refused_just_past_each_limit) {
  const auto nested = [](std::size_t depth) {
    return R"({"a":)" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + "}";
  };
  EXPECT_TRUE(parse_payload(nested(32)));
  EXPECT_EQ(parse_payload(nested(33)).error().code, "too_deep");
  EXPECT_EQ(parse_payload(nested(100'000)).error().code, "too_deep");
  EXPECT_TRUE(parse_payload("{}" + std::string(max_payload_bytes - 2, ' ')));
  EXPECT_EQ(parse_payload("{}" + std::string(max_payload_bytes - 1, ' ')).error().code,
            "too_large");
  json wide;
  for (std::size_t i = 0; i <= max_object_keys; ++i) {
    wide[std::to_string(i)] = 0;
  }
  EXPECT_EQ(parse_payload(wide.dump()).error().code, "too_large");
}

TEST(payloads, that_are_no_json_object_say_why) {
  EXPECT_THAT(parse_payload("").error().message, HasSubstr("empty"));
  EXPECT_THAT(parse_payload("[1]").error().message, HasSubstr("not array"));
  EXPECT_THAT(parse_payload("{\"a\":}").error().message, HasSubstr("line 1, column 6"));
  EXPECT_THAT(parse_payload(R"({"a":1e999})").error().message, HasSubstr("overflow"));
  EXPECT_THAT(parse_payload(R"({"a":1,"a":2})").error().message, HasSubstr("'a' twice"));
  EXPECT_THAT(parse_payload("{\"a\":\"\xE9\"}").error().message, HasSubstr("UTF-8"));
}

TEST(request_payloads, give_up_their_envelope) {
  submission asked;
  EXPECT_EQ(read_request_payload(R"({"id":"a","expires":"2m","trail":["X/y"],"text":"hi"})", asked),
            std::nullopt);
  EXPECT_EQ(asked.id, "a");
  EXPECT_EQ(asked.expires, 2min);
  EXPECT_THAT(asked.trail, ElementsAre("X/y"));
  for (const auto& [payload, is_automatic] : {std::pair{R"({"trail":[]})", true}, {"{}", false}}) {
    submission other;
    read_request_payload(payload, other);
    EXPECT_EQ(other.is_automatic, is_automatic);
  }
  EXPECT_EQ(to_text(asked.fields), R"({"text":"hi"})");
}

TEST(request_payloads, keep_their_id_when_refused) {
  submission asked;
  EXPECT_THAT(read_request_payload(R"({"expires":"soon","id":"b"})", asked)->message,
              HasSubstr("'expires'"));
  EXPECT_EQ(asked.id, "b");
}

}  // namespace
}  // namespace hambridge::test
