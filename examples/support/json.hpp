// A user's text in JSON.
#pragma once

#include "m1rad/io/text/escape.hpp"

namespace m1rad::detail {

// With its quotes.
inline std::string json_string(std::string_view text) {
  const auto spell = [](char c) {
    if (c < ' ') return fmt::format("\\u{:04x}", static_cast<int>(c));
    return c == '"' || c == '\\' ? std::string{'\\', c} : std::string{c};
  };
  return fmt::format("\"{}\"", escaped(text, spell));
}

}  // namespace m1rad::detail
