#include "plugins/saamfram/stations.hpp"

namespace hambridge::test {
namespace {

TEST(saamfram_limits, the_oldest_of_33_unfinished_messages_gives_way) {
  for (const int others : {31, 32}) {
    saamfram_station us("N0ZZZ");
    const foreign_message first;
    us.after(first.first_send({2}));
    for (int number = 0; number < others; ++number) {
      const foreign_message other(std::string(60, 'x') + "y", fmt::format("1_{:x}", number + 1));
      us.after(other.first_send({2}, fmt::format("N{}QQ", number)), 0s);
    }
    us.after(first.resend({2}));
    EXPECT_EQ(us.forms().size(), others == 31 ? 1U : 0U);
  }
}

TEST(saamfram_limits, only_64_templates_from_the_air_are_remembered) {
  saamfram_station us("N0ZZZ");
  const auto known = [&us] { return us.ask("forms", json::object())->fields.at("forms").size(); };
  const auto standard = known();
  for (int number = 1; number <= 70; ++number) {
    const auto body =
        fmt::format("{{DATA~1_{0}~N0AAA~~25~s~F{0}~1~x}}{{FORM~ICS~1~d~I1,42}}", number);
    us.after(foreign_message(body, sf::wire_format::general).first_send());
  }
  EXPECT_EQ(known(), standard + 64);
}

TEST(saamfram_limits, the_oldest_of_5001_delivered_ids_is_forgotten) {
  saamfram_station us("N0AAA", {{"mailbox_messages", "1"}});
  const auto hear = [&us](int number) {
    us.after(foreign_message("x", fmt::format("1_{:x}", number), {"N0AAA"}).first_send());
  };
  for (int number = 1; number <= 5001; ++number) {
    hear(number);
  }
  hear(2);
  EXPECT_EQ(us.forms().size(), 5001U);
  hear(1);
  EXPECT_EQ(us.forms().size(), 5002U);
  hear(5002);
  const auto stored = us.storage.values.size();
  hear(5003);
  EXPECT_EQ(us.storage.values.size(), stored);
}

}  // namespace
}  // namespace hambridge::test
