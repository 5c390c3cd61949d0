#pragma once

#include "hambridge/context.hpp"

namespace hambridge::winlink {

struct waiting_message {
  std::string message_id{};
  std::string author{};
  std::vector<std::string> recipients{};
  std::string priority{};
  std::string subject{};
  std::string form{};
  std::string since{};
};
BOOST_DESCRIBE_STRUCT(waiting_message, (),
                      (message_id, author, recipients, priority, subject, form, since))

struct waiting_messages {
  std::vector<waiting_message> messages{};
};
BOOST_DESCRIBE_STRUCT(waiting_messages, (), (messages))

struct list_waiting {
  static constexpr request_info info{
      .name = "waiting", .help = "List our messages that are in Pat's outbox, newest first"};
  static constexpr std::size_t most_listed = 500;
  using result_type = waiting_messages;
};
BOOST_DESCRIBE_STRUCT(list_waiting, (), ())

}  // namespace hambridge::winlink
