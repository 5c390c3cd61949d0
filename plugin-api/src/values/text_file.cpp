#include "hambridge/text_file.hpp"

#include <fmt/format.h>

#include <array>
#include <boost/nowide/utf/convert.hpp>

#include <fstream>

#include "hambridge/file_descriptor.hpp"
#include "hambridge/text.hpp"

namespace hambridge {
namespace {

using namespace std::string_view_literals;

struct encoding {
  std::string_view mark;
  std::size_t width;
  bool big_endian;
};

// UTF-32 first: its little-endian mark starts like that of UTF-16.
constexpr std::array<encoding, 5> marked{{{"\xFF\xFE\0\0"sv, 4, false},
                                          {"\0\0\xFE\xFF"sv, 4, true},
                                          {"\xFF\xFE", 2, false},
                                          {"\xFE\xFF", 2, true},
                                          {"\xEF\xBB\xBF", 1, false}}};

encoding detect(std::string_view bytes) {
  for (const auto& candidate : marked) {
    if (bytes.starts_with(candidate.mark)) {
      return candidate;
    }
  }
  // Unmarked UTF-16 gives itself away by the zero half of its first, ASCII, character.
  if (bytes.size() >= 2 && bytes.size() % 2 == 0 && (bytes[0] == '\0') != (bytes[1] == '\0')) {
    return {"", 2, bytes[0] == '\0'};
  }
  return {"", 1, false};
}

template <class Unit>
std::string to_utf8(std::string_view bytes, bool big_endian) {
  std::basic_string<Unit> units;
  for (; !bytes.empty(); bytes.remove_prefix(sizeof(Unit))) {
    char32_t unit = 0;
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      unit = unit << 8U | static_cast<unsigned char>(bytes[big_endian ? i : sizeof(Unit) - 1 - i]);
    }
    units.push_back(static_cast<Unit>(unit));
  }
  return boost::nowide::utf::convert_string<char>(units.data(), units.data() + units.size());
}

}  // namespace

result<std::string> decode_text(std::string_view bytes, ctrl_z_ends where) {
  const encoding found = detect(bytes);
  bytes.remove_prefix(found.mark.size());
  if (bytes.size() % found.width != 0) {
    return invalid(fmt::format(
        "it is UTF-{} but ends in the middle of a character; save it as UTF-8", found.width * 8));
  }
  std::string text = found.width == 4   ? to_utf8<char32_t>(bytes, found.big_endian)
                     : found.width == 2 ? to_utf8<char16_t>(bytes, found.big_endian)
                                        : std::string(bytes);
  text = replace_all(replace_all(std::move(text), "\r\n", "\n"), "\r", "\n");
  if (const auto last =
          where == ctrl_z_ends::anywhere ? text.find('\x1A') : text.find_last_not_of('\n');
      last != std::string::npos && text[last] == '\x1A') {
    text.erase(last);
  }
  if (text.find('\0') != std::string::npos) {
    return invalid("it holds a NUL byte, so it is not text; save it as UTF-8");
  }
  return text;
}

result<std::string> read_text_file(const std::filesystem::path& path, std::size_t max_bytes,
                                   ctrl_z_ends where) {
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 8192> block{};
  while (file && bytes.size() <= max_bytes) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), static_cast<std::size_t>(file.gcount()));
  }
  if (bytes.size() > max_bytes) {
    return invalid(fmt::format("it is larger than {} KiB", max_bytes / 1024));
  }
  if (!file.eof()) {
    return invalid(last_system_error());
  }
  return decode_text(bytes, where);
}

}  // namespace hambridge
