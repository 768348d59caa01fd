// A file as Fortran programs and web pages list it: lines of words and numbers, with no fixed
// delimiter. Comments and empty lines are left out.
#pragma once

#include <memory>

#include "m1rad/core/real.hpp"
#include "m1rad/io/text/fields.hpp"
#include "m1rad/io/text/file.hpp"

namespace m1rad::detail {

// Whether word[i] is the sign of a second number, which a full field has left with no blank before
// it: -9.876-10.123. In 1.0-100 it is an exponent's.
inline bool starts_next_number(std::string_view word, std::size_t i) {
  if (word[i] != '-' || !is_digit(word[i - 1])) return false;
  const std::size_t after = word.find_first_not_of("0123456789", i + 1);
  return after != std::string_view::npos && word[after] == '.';
}

// The words of a line, as views into it. A # ends them, unless it stands before a table's number.
inline TextFields words_of(std::string_view line) {
  constexpr std::string_view separators = " \t\f\v;,|=\"";
  TextFields words;
  for (std::size_t i = 0; i < line.size();) {
    if (line[i] == '#' && (words.size() != 1 || folded(words[0]) != "table")) break;
    const std::size_t start = i++;
    if (line[start] == '#' || is_one_of(line[start], separators)) continue;
    while (i < line.size() && line[i] != '#' && !is_one_of(line[i], separators) &&
           !starts_next_number(line, i)) {
      ++i;
    }
    words.push_back(line.substr(start, i - start));
  }
  return words;
}

inline bool is_number(std::string_view word) { return parsed_number(word).has_value(); }

// Lines are named by their index among those that are kept, and errors give their true number.
class Listing {
 public:
  // From text with \n line ends. `source` names it in errors.
  Listing(std::string_view text, std::string source)
      : source_(std::move(source)), text_(std::make_shared<const std::string>(plain_text(text))) {
    for_each_line(*text_, [this](const TextLine& line) {
      if (!is_comment(line.text) && !words_of(line.text).empty()) lines_.push_back(line);
    });
  }

  explicit Listing(const std::filesystem::path& path) : Listing(read_text(path), path.string()) {}

  const std::string& source() const { return source_; }
  const std::string& whole_text() const { return *text_; }
  std::size_t size() const { return lines_.size(); }

  // Past the last line there are empty ones.
  std::string_view text(std::size_t i) const { return i < size() ? lines_[i].text : ""; }
  TextFields words(std::size_t i) const { return words_of(text(i)); }
  std::size_t line(std::size_t i) const {
    return i < size() ? lines_[i].number : last_line_of(*text_);
  }

  bool starts_with_number(std::size_t i) const { return i < size() && is_number(words(i)[0]); }

  // Whether the last line is a row with no line end after it.
  bool ends_within_row() const {
    return size() > 0 && starts_with_number(size() - 1) && line(size() - 1) == line(size());
  }

  // A line's words run together, without case or punctuation.
  std::string letters(std::size_t i) const {
    std::string all;
    for (const std::string_view word : words(i)) all += folded(word);
    return all;
  }

  // The first line at or after `from` whose letters start with `start`, or else size().
  std::size_t find(std::string_view start, std::size_t from = 0) const {
    while (from < size() && (is_digit(text(from)[0]) || !letters(from).starts_with(start))) ++from;
    return std::min(from, size());
  }

  // The first line at or after `from` that starts with a number, or else size().
  std::size_t find_numbers(std::size_t from = 0) const {
    while (from < size() && !starts_with_number(from)) ++from;
    return from;
  }

  // A word of line i as a finite number.
  double number(std::size_t i, std::string_view word) const {
    const std::optional<double> value = parsed_number(word);
    if (!value || !is_finite(*value)) refuse(i, "'{}' is not a finite number", excerpt(word));
    return *value;
  }

  // A word of line i as a whole number, of nine digits at most.
  std::size_t count(std::size_t i, std::string_view word) const {
    const double value = number(i, word);
    if (value < 0 || value >= 1e9 || value != std::floor(value)) {
      refuse(i, "'{}' is not a count or an index", excerpt(word));
    }
    return static_cast<std::size_t>(value);
  }

  // The words of a line that must have `wanted` of them. `what` says which.
  TextFields row(std::size_t i, std::size_t wanted, std::string_view what) const {
    if (i >= size()) refuse(i, "the file is cut short: {} should follow", what);
    TextFields found = words(i);
    if (found.size() != wanted) {
      refuse(i, "'{}' has {} values, but should have {}: {}", excerpt(text(i)), found.size(),
             wanted, what);
    }
    return found;
  }

  template <class... Args>
  [[noreturn]] void refuse(std::size_t i, fmt::format_string<Args...> cause, Args&&... args) const {
    refuse_line(source_, line(i), fmt::format(cause, std::forward<Args>(args)...));
  }

 private:
  std::string source_;
  std::shared_ptr<const std::string> text_;  // what the lines point into
  std::vector<TextLine> lines_;
};

// Line i in printable characters, with one space for each run of blanks.
inline std::string caption(const Listing& file, std::size_t i) {
  std::string text;
  for (const char c : file.text(i).substr(0, 200)) {
    const char shown = c < ' ' || c > '~' ? ' ' : c;
    if (shown != ' ' || !text.ends_with(' ')) text += shown;
  }
  return text;
}

}  // namespace m1rad::detail
