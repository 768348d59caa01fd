// Any bytes from a user, as text inside markup.
#pragma once

#include <fmt/format.h>

#include <string>
#include <string_view>

namespace m1rad::detail {

inline constexpr std::string_view replacement_character = "\xEF\xBF\xBD";

// The length of the UTF-8 character at the start of `text`, or 0 if it is malformed, overlong, a
// surrogate, or one of the two that XML forbids.
inline std::size_t character_length(std::string_view text) {
  const unsigned lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  const std::size_t length = lead >= 0xF0 ? 4 : (lead >= 0xE0 ? 3 : 2);
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  unsigned code = lead & (0x7FU >> length);
  for (const char c : text.substr(1, length - 1)) {
    const unsigned byte = static_cast<unsigned char>(c);
    if ((byte & 0xC0U) != 0x80) return 0;
    code = (code << 6U) | (byte & 0x3FU);
  }
  const bool overlong = code < (length == 4 ? 0x10000U : (length == 3 ? 0x800U : 0x80U));
  const bool excluded = (code >= 0xD800 && code < 0xE000) || code == 0xFFFE || code == 0xFFFF;
  return overlong || excluded || code > 0x10FFFF ? 0 : length;
}

// Valid UTF-8, with each ASCII character c spelled as spell(c).
template <class Spell>
std::string escaped(std::string_view text, const Spell& spell) {
  std::string out;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    if (length == 1) out += spell(text[0]);
    if (length != 1) out += length == 0 ? replacement_character : text.substr(0, length);
    text.remove_prefix(length == 0 ? 1 : length);
  }
  return out;
}

// For an element's content or an attribute's value. XML cannot hold most control characters.
inline std::string xml_text(std::string_view text) {
  return escaped(text, [](char c) {
    if (std::string_view("<>&\"'\t\n\r").find(c) != std::string_view::npos) {
      return fmt::format("&#{};", static_cast<int>(c));
    }
    return c < ' ' ? std::string(replacement_character) : std::string{c};
  });
}

}  // namespace m1rad::detail
