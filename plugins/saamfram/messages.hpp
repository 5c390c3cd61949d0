#pragma once

#include "hambridge/message.hpp"

namespace hambridge::saamfram {

struct form_heard {
  static constexpr event_info info{.name = "form",
                                   .help = "A message heard whole, whoever it is for"};

  std::string from{};
  std::string author{};
  std::string message_id{};
  std::optional<std::string> reply_to{};
  std::optional<std::string> created{};
  std::vector<std::string> recipients{};
  bool for_us = false;
  std::string priority{};
  std::string subject{};
  std::string form{};
  std::string version{};
  std::vector<std::string> fields{};
  std::optional<json> values{};
  std::optional<std::string> block{};
  std::optional<std::string> data{};
};
BOOST_DESCRIBE_STRUCT(form_heard, (),
                      (from, author, message_id, reply_to, created, recipients, for_us, priority,
                       subject, form, version, fields, values, block, data))

struct notice {
  static constexpr event_info info{.name = "notice", .help = "A command or a pre-message heard"};

  std::string from{};
  std::optional<std::string> to{};
  std::string command{};
  std::vector<std::string> arguments{};
  bool pre_message = false;
};
BOOST_DESCRIBE_STRUCT(notice, (), (from, to, command, arguments, pre_message))

struct recipient_progress {
  std::string callsign{};
  std::string status{};
};
BOOST_DESCRIBE_STRUCT(recipient_progress, (), (callsign, status))

struct progress {
  static constexpr event_info info{
      .name = "progress", .help = "A transfer, as it goes", .kind = event_kind::live};

  std::string direction{};
  std::string stage{};
  std::string from{};
  std::optional<std::string> request_id{};
  std::optional<std::string> message_id{};
  std::optional<int> total{};
  std::vector<int> fragments{};
  std::vector<recipient_progress> recipients{};
};
BOOST_DESCRIBE_STRUCT(progress, (),
                      (direction, stage, from, request_id, message_id, total, fragments,
                       recipients))

struct form_sent {
  std::string message_id{};
  std::vector<std::string> acked{};
  std::vector<std::string> unacked{};
  int fragment_size = 0;
  std::vector<std::string> transliterated{};
};
BOOST_DESCRIBE_STRUCT(form_sent, (), (message_id, acked, unacked, fragment_size, transliterated))

struct send_form {
  static constexpr request_info info{
      .name = "send",
      .help = "Send a form; done when the session ends, acknowledged or not",
      .kind = request_kind::resumable,
      .lifetime = std::chrono::hours(1)};
  using result_type = form_sent;

  std::vector<std::string> recipients{};
  std::string form{};
  std::string subject{};
  std::optional<std::string> priority{};
  std::optional<std::vector<std::string>> fields{};
  std::optional<json> values{};
  std::optional<std::string> group{};
};
BOOST_DESCRIBE_STRUCT(send_form, (), (recipients, form, subject, priority, fields, values, group))

struct abort_send {
  static constexpr request_info info{.name = "abort", .help = "Abort the form that is being sent"};
  using result_type = no_result;
};
BOOST_DESCRIBE_STRUCT(abort_send, (), ())

struct announce {
  static constexpr request_info info{.name = "announce",
                                     .help = "Send SAAM: we are here",
                                     .kind = request_kind::queued,
                                     .lifetime = std::chrono::minutes(10)};
  using result_type = no_result;

  std::optional<std::string> to{};
  std::optional<std::string> designator{};
};
BOOST_DESCRIBE_STRUCT(announce, (), (to, designator))

struct query {
  static constexpr request_info info{.name = "query",
                                     .help = "Send SAAM?: who is here? Answers come as notices",
                                     .kind = request_kind::queued,
                                     .lifetime = std::chrono::minutes(10)};
  using result_type = no_result;

  std::optional<std::string> to{};
};
BOOST_DESCRIBE_STRUCT(query, (), (to))

struct form_list {
  std::vector<json> forms{};
};
BOOST_DESCRIBE_STRUCT(form_list, (), (forms))

struct list_forms {
  static constexpr request_info info{.name = "forms",
                                     .help = "List the known forms, or give one's keys"};
  using result_type = form_list;

  std::optional<std::string> form{};
};
BOOST_DESCRIBE_STRUCT(list_forms, (), (form))

}  // namespace hambridge::saamfram
