// The parts of a line of delimited text: comments, fields, names and numbers.
#pragma once

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace m1rad::detail {

using TextFields = std::vector<std::string_view>;

inline constexpr std::string_view blanks = " \t\f\v";
inline constexpr std::string_view any_delimiter = " \t;,|";

inline bool is_one_of(char c, std::string_view set) {
  return set.find(c) != std::string_view::npos;
}
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline char lower_case(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c + 32) : c; }

inline std::string_view trimmed(std::string_view text, std::string_view padding = blanks) {
  const std::size_t first = text.find_first_not_of(padding);
  if (first == std::string_view::npos) return {};
  return text.substr(first, text.find_last_not_of(padding) - first + 1);
}

// The text with a word processor's no-break spaces and minus signs made plain. The byte A0 after
// an ASCII one is no UTF-8, but the no-break space of a legacy code page.
inline std::string plain_text(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    const bool space = text.starts_with("\xC2\xA0");
    const bool minus = text.starts_with("\xE2\x88\x92");
    const bool after_ascii = plain.empty() || static_cast<unsigned char>(plain.back()) < 0x80;
    plain += space || (after_ascii && text[0] == '\xA0') ? ' ' : (minus ? '-' : text[0]);
    text.remove_prefix(space ? 2 : (minus ? 3 : 1));
  }
  return plain;
}

// A name without case, blanks or punctuation: "log10(T) [K]" is "log10tk".
inline std::string folded(std::string_view name) {
  std::string letters;
  for (const char c : name) {
    if (!is_one_of(c, " \t_-()[]{}/^*.,:'\"")) letters += lower_case(c);
  }
  return letters;
}

// The start of a field, fit for a message.
inline std::string excerpt(std::string_view field) {
  std::string shown(field.substr(0, 40));
  std::replace_if(
      shown.begin(), shown.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return shown + (field.size() > shown.size() ? "..." : "");
}

// Whether a trimmed line is a comment, perhaps one that a spreadsheet has quoted.
inline bool is_comment(std::string_view line) {
  if (line.starts_with('"')) line.remove_prefix(1);
  return line.starts_with("//") || (!line.empty() && is_one_of(line[0], "#!%"));
}

// A line without the blanks around it, and its number from 1.
struct TextLine {
  std::string_view text;
  std::size_t number = 0;  // 0 for no line
};

// Calls f(TextLine) for each line that has more than blanks and delimiters.
template <class F>
void for_each_line(std::string_view text, const F& f) {
  for (std::size_t count = 1; !text.empty(); ++count) {
    const std::size_t length = std::min(text.find('\n'), text.size());
    const TextLine line{trimmed(text.substr(0, length)), count};
    text.remove_prefix(std::min(length + 1, text.size()));
    if (!trimmed(line.text, " \t;,|\"").empty()) f(line);
  }
}

// The fields of a line, trimmed and unquoted, up to a trailing # comment. Quotes and brackets keep
// a field together. A run of blank delimiters counts as one, and empty fields at the end as none.
// One space before any of `unit_openers` joins a unit to its name.
inline TextFields split_fields(std::string_view line, std::string_view delimiters,
                               std::string_view unit_openers = "([") {
  TextFields fields;
  const bool runs = is_one_of('\t', delimiters);
  std::size_t start = 0;
  const auto end_field = [&](std::size_t end) {
    std::string_view field = trimmed(line.substr(start, end - start));
    start = end + 1;
    if (runs && field.empty()) return;
    if (field.size() > 1 && is_one_of(field[0], "\"'") && field.back() == field[0]) {
      field = trimmed(field.substr(1, field.size() - 2));
    }
    fields.push_back(field);
  };
  char closer = '\0';
  std::size_t i = 0;
  for (; i < line.size(); ++i) {
    const char c = line[i];
    const bool before_unit =
        c == ' ' && i + 1 < line.size() && is_one_of(line[i + 1], unit_openers);
    if (closer != '\0') {
      if (c == closer) closer = '\0';
    } else if (is_one_of(c, "\"([")) {
      closer = c == '"' ? '"' : (c == '(' ? ')' : ']');
    } else if (c == '#' && i > 0 && is_one_of(line[i - 1], blanks)) {
      break;
    } else if (is_one_of(c, delimiters) && !before_unit) {
      end_field(i);
    }
  }
  end_field(i);
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

// The number in a field, with a point or a comma as its decimal mark, in C's notation or Fortran's
// (1.0D-3, and 1.0-100 for a three-digit exponent). It may be nan or inf.
inline std::optional<double> parsed_number(std::string_view field) {
  std::string text(field.substr(field.starts_with('+') && !field.starts_with("+-") ? 1 : 0));
  for (char& c : text) c = c == ',' ? '.' : (lower_case(c) == 'd' ? 'e' : c);
  const std::size_t sign = text.find_last_of("+-");
  if (sign != std::string::npos && sign + 4 == text.size() && text.find('.') < sign &&
      is_digit(text[sign - 1])) {
    text.insert(sign, 1, 'e');
  }
  double value = 0;
#ifdef __cpp_lib_to_chars
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc()) return std::nullopt;
#else
  char* end = nullptr;
  value = std::strtod(text.c_str(), &end);
#endif
  if (text.empty() || end != text.data() + text.size()) return std::nullopt;
  return value;
}

// Whether a number's mark might separate thousands, as in 1,234 or 12.000.
inline bool might_be_grouped(std::string_view number) {
  number = trimmed(number, "+-");
  const std::size_t mark = number.find_first_of(".,");
  return mark >= 1 && mark <= 3 && number[0] != '0' && number.size() == mark + 4 &&
         std::all_of(number.begin() + static_cast<std::ptrdiff_t>(mark) + 1, number.end(),
                     is_digit);
}

// Whether a line is a row of data, however it is delimited: it has more numbers than words, or it
// starts with a digit and has a number and as many fields as the line above.
inline bool is_row(std::string_view line, std::string_view above) {
  const TextFields fields = split_fields(line, any_delimiter);
  const auto is_number = [](std::string_view field) { return parsed_number(field).has_value(); };
  const auto numbers = std::count_if(fields.begin(), fields.end(), is_number);
  return 2 * numbers > std::ssize(fields) ||
         (numbers > 0 && is_digit(line[0]) &&
          fields.size() == split_fields(above, any_delimiter).size());
}

}  // namespace m1rad::detail
