#include "codec/packed_file.hpp"

#include <bzlib.h>
#include <fmt/format.h>

#include <algorithm>

#include "hambridge/base64.hpp"
#include "hambridge/text.hpp"

namespace hambridge::saamfram {

bool holds_file(const message& content) {
  return content.block == "RAW" || content.block == "IMG" || content.block == "WL2K";
}

std::string filename_of(const message& content) {
  constexpr std::size_t longest_name = 100;
  const auto safe = [](std::string name) {
    std::ranges::replace_if(
        name, [](char c) { return !is_letter(c) && !is_digit(c) && c != '.' && c != '-'; }, '_');
    return std::string(trim(name, "._-").substr(0, longest_name));
  };
  if (auto own = safe(content.form.substr(content.form.find_last_of("/\\") + 1)); !own.empty()) {
    return own;
  }
  return safe(content.id + (content.block == "IMG"    ? ".jpg"
                            : content.block == "WL2K" ? ".b2f"
                                                      : ".bin"));
}

result<std::string> unpack_file(const message& content) {
  constexpr int in_little_memory = 1;
  auto packed = from_base64(content.opaque);
  if (!packed) {
    return invalid("it is not base64");
  }
  std::string bytes(max_file_bytes, '\0');
  auto length = static_cast<unsigned>(bytes.size());
  const int status =
      ::BZ2_bzBuffToBuffDecompress(bytes.data(), &length, packed->data(),
                                   static_cast<unsigned>(packed->size()), in_little_memory, 0);
  if (status == BZ_OUTBUFF_FULL) {
    return failure{"too_large", fmt::format("it is larger than {} KiB", max_file_bytes >> 10U)};
  }
  return status == BZ_OK ? result<std::string>(bytes.substr(0, length))
                         : invalid("it is not whole bzip2 data");
}

}  // namespace hambridge::saamfram
