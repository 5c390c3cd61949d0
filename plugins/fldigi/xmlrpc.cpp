#include "xmlrpc.hpp"

#include <pugixml.hpp>
#include <sstream>

#include "hambridge/base64.hpp"
#include "hambridge/text.hpp"

namespace hambridge::fldigi {
namespace {

constexpr int deepest_value = 8;

void write_value(pugi::xml_node parent, const json& value) {
  auto node = parent.append_child("value");
  if (value.is_array()) {
    auto data = node.append_child("array").append_child("data");
    for (const auto& item : value) {
      write_value(data, item);
    }
  } else if (value.is_object()) {
    auto members = node.append_child("struct");
    for (const auto& [name, item] : value.items()) {
      auto member = members.append_child("member");
      member.append_child("name").text() = name.c_str();
      write_value(member, item);
    }
  } else if (value.is_string()) {
    node.append_child("string").text() = value.get_ref<const std::string&>().c_str();
  } else if (value.is_boolean()) {
    node.append_child("boolean").text() = value.get<bool>() ? "1" : "0";
  } else {
    node.append_child(value.is_number_integer() ? "int" : "double").text() = to_text(value).c_str();
  }
}

json read_value(pugi::xml_node value, int depth = 0) {
  const auto typed =
      value.find_child([](pugi::xml_node n) { return n.type() == pugi::node_element; });
  const std::string_view type = typed.name();
  json out;
  if (depth > deepest_value) {
    return out;
  }
  if (type == "array") {
    out = json::array();
    for (const auto item : typed.child("data").children("value")) {
      out.push_back(read_value(item, depth + 1));
    }
  } else if (type == "struct") {
    // The only structure that we meet is a fault.
    const auto text = typed.find_child([](pugi::xml_node member) {
      return std::string_view(member.child_value("name")) == "faultString";
    });
    out["fault"] = read_value(text.child("value"), depth + 1);
  } else if (type == "base64") {
    out = from_base64(typed.child_value()).value_or("");
  } else if (type == "int" || type == "i4") {
    out = typed.text().as_int();  // fldigi refuses it back as a double.
  } else if (type == "double" || type == "boolean") {
    out = typed.text().as_double();
  } else {
    out = (typed ? typed : value).child_value();  // fldigi leaves strings without a type.
  }
  return out;
}

failure fault_of(const json& fault) {
  return invalid("it reports a fault: " + cite(to_text(fault.value("fault", json()))));
}

}  // namespace

std::string encode_calls(const std::vector<rpc_call>& calls) {
  rpc_call whole = calls.front();
  if (calls.size() > 1) {
    json list = json::array();
    for (const auto& call : calls) {
      list.push_back({{"methodName", call.method}, {"params", call.parameters}});
    }
    whole = {.method = "system.multicall"};
    whole.parameters.push_back(std::move(list));
  }
  pugi::xml_document document;
  auto root = document.append_child("methodCall");
  root.append_child("methodName").text() = whole.method.c_str();
  auto parameters = root.append_child("params");
  for (const auto& parameter : whole.parameters) {
    write_value(parameters.append_child("param"), parameter);
  }
  std::ostringstream text;
  // fldigi's parser does not know <data/>.
  document.save(text, "", pugi::format_raw | pugi::format_no_empty_element_tags);
  return text.str();
}

result<json> decode_reply(std::string_view body, std::size_t calls) {
  pugi::xml_document document;
  const bool parsed = document.load_buffer(body.begin(), body.size());
  const auto root = document.child("methodResponse");
  const auto value =
      (root.child("fault") ? root.child("fault") : root.child("params").child("param"))
          .child("value");
  if (!parsed || !value) {
    return invalid("its answer is not XML-RPC");
  }
  json whole = read_value(value);
  if (whole.is_object()) {
    return fault_of(whole);
  }
  json results = json::array();
  if (calls == 1) {
    results.push_back(std::move(whole));
    return results;
  }
  if (!whole.is_array() || whole.size() != calls) {
    return invalid("its answer does not fit the question");
  }
  for (auto& each : whole) {
    if (each.is_object()) {
      return fault_of(each);
    }
    results.push_back(each.is_array() && each.size() == 1 ? std::move(each[0]) : std::move(each));
  }
  return results;
}

}  // namespace hambridge::fldigi
