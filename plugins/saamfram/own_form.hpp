#pragma once

// A form of our own, from its request to the plan of its session.

#include "relay/mailbox.hpp"
#include "session/round_robin.hpp"
#include "station.hpp"

namespace hambridge::saamfram {

/// Any request that ends with a `form_sent`.
struct form_request {
  template <request_message T>
  explicit form_request(const request<T>& asked)
      : number(asked.number()),
        id(asked.id()),
        is_open([asked] { return asked.is_open(); }),
        finish([asked](const result<form_sent>& sent) {
          sent ? asked.done(*sent) : asked.fail(sent.error());
        }) {}

  std::uint64_t number;
  std::string id;
  std::function<bool()> is_open;
  std::function<void(const result<form_sent>&)> finish;
};

struct own_form {
  form_request asked;
  draft drafted;
};

/// Every error names the field.
result<draft> draft_of(const send_form& asked, const station& here, const mailbox& mail);
result<draft> draft_of(const resend_form& asked, const station& here, const mailbox& mail);

/// Gives the draft its id and fragment size, and suits it to its recipients' programs. A request
/// that was interrupted gets the same again, and its acknowledgements.
round_robin::plan plan_session(own_form& form, station& here);
form_estimate estimate_first_send(draft drafted, station& here);

void save_progress(const std::string& request_id, const message& content,
                   const std::vector<std::string>& acked, store& saved);
void forget_progress(const std::string& request_id, store& saved);

}  // namespace hambridge::saamfram
