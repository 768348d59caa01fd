// A text file as people save it: UTF-8 or UTF-16, with or without a byte-order mark, and with the
// line ends of any system.
#pragma once

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>
#include <system_error>

#include "m1rad/solver/errors.hpp"

namespace m1rad::detail {

inline constexpr std::size_t largest_text_file = std::size_t{64} << 20U;
inline constexpr std::string_view utf8_mark = "\xEF\xBB\xBF";

[[noreturn]] inline void refuse_line(std::string_view source, std::size_t line,
                                     std::string_view cause) {
  throw InputError(fmt::format("{}, line {}: {}", source, line, cause));
}

inline std::size_t last_line_of(std::string_view text) {
  return 1 + static_cast<std::size_t>(std::count(text.begin(), text.end(), '\n'));
}

// `text` is what could be read before the fault.
[[noreturn]] inline void refuse_binary(std::string_view source, std::string_view text) {
  refuse_line(source, last_line_of(text),
              "this is not text but a binary file; save it as UTF-8 or UTF-16 text");
}

// Whether more than one byte in 16 is a control character that no text has. In noise one in 10 is.
inline bool is_noise(std::string_view text) {
  const auto is_control = [](unsigned char c) { return c < '\t' || (c > '\r' && c < ' '); };
  return 16 * std::count_if(text.begin(), text.end(), is_control) > std::ssize(text);
}

inline void append_utf8(std::string& text, char32_t code) {
  const unsigned tail = code < 0x80 ? 0 : (code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3));
  constexpr std::array<unsigned, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[tail] | (code >> (6 * tail)));
  for (unsigned i = tail; i-- > 0;) text += static_cast<char>(0x80U | ((code >> (6 * i)) & 0x3FU));
}

inline std::string utf8_from_utf16(std::string_view bytes, bool big_endian,
                                   std::string_view source) {
  const auto unit = [&](std::size_t i) -> char32_t {
    const auto byte = [&](bool second) { return static_cast<unsigned char>(bytes[i + second]); };
    return 256U * byte(!big_endian) + byte(big_endian);
  };
  const auto is_half = [](char32_t code, char32_t kind) { return (code & ~0x3FFU) == kind; };
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    if (i + 1 == bytes.size()) refuse_line(source, last_line_of(text), "UTF-16 text is cut short");
    char32_t code = unit(i);
    if (code == 0) refuse_binary(source, text);
    if (is_half(code, 0xD800) && i + 3 < bytes.size() && is_half(unit(i + 2), 0xDC00)) {
      i += 2;
      code = 0x10000 + ((code - 0xD800) << 10U) + (unit(i) - 0xDC00);
    } else if (is_half(code, 0xD800) || is_half(code, 0xDC00)) {
      refuse_line(source, last_line_of(text), "this is not valid UTF-16 text");
    }
    append_utf8(text, code);
  }
  return text;
}

// UTF-16 is known by its mark, or by a zero byte in its first character and in many others. Any
// other bytes stay as they are, so that a comment in a legacy code page does no harm.
inline std::string utf8_from(std::string_view bytes, std::string_view source) {
  if (bytes.size() < 2) return std::string(bytes);
  const bool wide = 8 * std::count(bytes.begin(), bytes.end(), '\0') >= std::ssize(bytes);
  const bool big_endian = bytes.starts_with("\xFE\xFF") || (wide && bytes[0] == '\0');
  const bool little_endian = bytes.starts_with("\xFF\xFE") || (wide && bytes[1] == '\0');
  if (!big_endian && !little_endian) return std::string(bytes);
  return utf8_from_utf16(bytes, big_endian, source);
}

// The text in `bytes`, as UTF-8 with \n line ends and no marks. `source` names it in errors.
inline std::string decoded_text(std::string_view bytes, std::string_view source) {
  const std::string raw = utf8_from(bytes, source);
  std::string text;
  text.reserve(raw.size());
  for (std::size_t i = 0; i < raw.size(); ++i) {
    const std::string_view rest = std::string_view(raw).substr(i);
    if (rest.starts_with(utf8_mark)) {  // also inside files that were joined
      i += utf8_mark.size() - 1;
    } else if (rest[0] == '\0') {
      refuse_binary(source, text);
    } else if (!rest.starts_with("\r\n") && !rest.starts_with("\r\r\n") && rest != "\x1A") {
      text += rest[0] == '\r' ? '\n' : rest[0];
    }
  }
  if (is_noise(text)) refuse_binary(source, "");
  return text;
}

// The text of a file or a pipe. One longer than `max_bytes` is refused before it is all read.
inline std::string read_text(const std::filesystem::path& path,
                             std::size_t max_bytes = largest_text_file) {
  const std::string source = path.string();
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::string block(std::size_t{1} << 16U, '\0');
  while (file && bytes.size() <= max_bytes) {
    file.read(block.data(), static_cast<std::streamsize>(block.size()));
    bytes.append(block, 0, static_cast<std::size_t>(file.gcount()));
  }
  if (bytes.size() > max_bytes) {
    refuse_line(source, last_line_of(std::string_view(bytes).substr(0, max_bytes)),
                fmt::format("the file is larger than the limit of {} bytes", max_bytes));
  }
  if (!file.eof()) {
    const std::string cause = std::generic_category().message(errno);
    throw InputError(fmt::format("cannot read {}: {}", source, cause));
  }
  return decoded_text(bytes, source);
}

}  // namespace m1rad::detail
