// Delimited text with named columns, as people and spreadsheets save it (docs/opacity.md).
//
// The first line with more numbers than words is the first row. The names stand above it, on a
// plain line or in a comment, perhaps over a row of units. Any lines above those are a title.
// Whatever is ragged or ambiguous is refused by an InputError with its line and cause.
#pragma once

#include <map>
#include <memory>

#include "m1rad/core/real.hpp"
#include "m1rad/io/text/fields.hpp"
#include "m1rad/io/text/file.hpp"
#include "m1rad/io/text/unit_row.hpp"

namespace m1rad {

class TextTable {
 public:
  explicit TextTable(const std::filesystem::path& path)
      : TextTable(detail::read_text(path), path.string()) {}

  // From text with \n line ends. `source` names it in errors.
  TextTable(std::string_view text, std::string source)
      : source_(std::move(source)),
        text_(std::make_shared<const std::string>(detail::plain_text(text))) {
    read_lines();
    find_decimal_mark();
  }

  std::size_t rows() const { return lines_.size(); }
  std::vector<std::string> names() const { return {names_.begin(), names_.end()}; }

  // A name matches as written or, failing that, without regard to case and punctuation.
  bool has(std::string_view name) const { return !matches(name).empty(); }

  // What the row of units has under a name, or "".
  std::string unit(std::string_view name) const { return std::string(unit_at(column(name))); }

  // A field as written. Rows count from 0.
  std::string text(std::size_t row, std::string_view name) const {
    return std::string(field(row, column(name)));
  }

  // A finite number.
  double number(std::size_t row, std::string_view name) const {
    return finite_at(row, column(name));
  }

  // A number that may also be nan or inf.
  double any_number(std::size_t row, std::string_view name) const {
    return number_at(row, column(name));
  }

  // A column of finite numbers.
  std::vector<double> numbers(std::string_view name) const {
    const std::size_t index = column(name);
    std::vector<double> values(rows());
    for (std::size_t row = 0; row < rows(); ++row) values[row] = finite_at(row, index);
    return values;
  }

  // The number in a comment's key=value.
  bool has_parameter(std::string_view key) const { return parameters_.contains(key); }
  double parameter(std::string_view key) const {
    const auto [first, last] = parameters_.equal_range(key);
    if (first == last) throw InputError(fmt::format("{}: no comment has {}=", source_, key));
    for (auto other = first; other != last; ++other) {
      const Line& value = other->second;
      if (value.text != first->second.text) fail(value.number, "{}= is given twice", key);
    }
    const std::optional<double> value = detail::parsed_number(first->second.text);
    if (!value) fail(first->second.number, "{}= is not followed by a number", key);
    return *value;
  }

  // The line of the file that holds a row, from 1.
  std::size_t line(std::size_t row) const { return lines_.at(row); }

  // Throw an InputError that points to a row, or to the names.
  [[noreturn]] void refuse(std::size_t row, std::string_view cause) const {
    detail::refuse_line(source_, line(row), cause);
  }
  [[noreturn]] void refuse_names(std::string_view cause) const {
    std::string list;
    for (std::size_t i = 0; i < std::min<std::size_t>(names_.size(), 40); ++i) {
      list += fmt::format("{}'{}'", i == 0 ? "" : ", ", detail::excerpt(names_[i]));
      if (!unit_at(i).empty()) list += " in " + detail::excerpt(unit_at(i));
    }
    fail(names_line_, "{}; the columns are {}", cause, list);
  }

 private:
  using Line = detail::TextLine;

  // The last two lines above the first row.
  struct Heading {
    Line before, last;
  };

  static constexpr std::array<std::string_view, 5> delimiters{";", ",", "|", "\t", " \t"};

  template <class... Args>
  [[noreturn]] void fail(std::size_t at, fmt::format_string<Args...> cause, Args&&... args) const {
    detail::refuse_line(source_, at, fmt::format(cause, std::forward<Args>(args)...));
  }

  void read_lines() {
    Heading plain;
    Heading comment;
    detail::for_each_line(*text_, [&](const Line& next) {
      if (detail::is_comment(next.text)) {
        comment = {comment.last, {detail::trimmed(next.text, "#!%/ \t"), next.number}};
        read_parameters({detail::trimmed(comment.last.text, "\"#;, \t"), next.number});
      } else if (names_.empty() && !detail::is_row(next.text, plain.last.text)) {
        plain = {plain.last.number == 0 ? comment.last : plain.last, next};
      } else {
        if (names_.empty() &&
            !read_names_and_units(plain.last.number == 0 ? comment : plain, next)) {
          read_names(plain.last, comment.last, next);
        }
        read_row(next);
      }
    });
    if (lines_.empty()) fail(detail::last_line_of(*text_), "the file ends with no row of numbers");
  }

  void read_parameters(const Line& comment) {
    for (const std::string_view word : detail::split_fields(comment.text, detail::blanks)) {
      const std::size_t equals = word.find('=');
      if (equals == std::string_view::npos) continue;
      const std::string_view value = detail::trimmed(word.substr(equals + 1), ",;");
      parameters_.emplace(word.substr(0, equals), Line{value, comment.number});
    }
  }

  // Takes the heading if it is a name for each field of the first row, with a row of units below.
  // Only delimiters that can mark an empty field let that row be shorter.
  bool read_names_and_units(const Heading& heading, const Line& first_row) {
    for (const std::string_view delimiter : delimiters) {
      const detail::TextFields names = detail::split_fields(heading.before.text, delimiter);
      const detail::TextFields units = detail::split_fields(heading.last.text, delimiter, "");
      const std::size_t least = detail::is_one_of('\t', delimiter) ? names.size() : 1;
      if (names.size() < 2 || units.size() < least || units.size() > names.size() ||
          names.size() != detail::split_fields(first_row.text, delimiter).size() ||
          !detail::are_units(units)) {
        continue;
      }
      names_ = names;
      units_ = units;
      names_line_ = heading.before.number;
      delimiter_ = delimiter;
      return true;
    }
    return false;
  }

  // Takes the line and the delimiter that give as many names as the first row has fields. If none
  // does, the first row will be refused as ragged.
  void read_names(const Line& plain, const Line& comment, const Line& first_row) {
    const auto single_word = [](const Line& header) {
      return detail::split_fields(header.text, detail::any_delimiter).size() == 1;
    };
    for (const bool must_fit : {true, false}) {
      for (const Line& header : {plain, comment}) {
        for (const std::string_view delimiter : delimiters) {
          names_ = detail::split_fields(header.text, delimiter);
          names_line_ = header.number;
          delimiter_ = delimiter;
          const bool fits = names_.size() == detail::split_fields(first_row.text, delimiter).size();
          const bool whole = names_.size() > 1 || (single_word(header) && delimiter == " \t");
          if (whole && (fits || !must_fit)) return;
        }
      }
    }
    fail(first_row.number, "these numbers have no line of column names above them");
  }

  void read_row(const Line& row) {
    const detail::TextFields fields = detail::split_fields(row.text, delimiter_);
    if (fields.size() != names_.size()) {
      fail(row.number, "'{}' has {} values, but line {} names {} columns",
           detail::excerpt(row.text), fields.size(), names_line_, names_.size());
    }
    fields_.insert(fields_.end(), fields.begin(), fields.end());
    lines_.push_back(row.number);
  }

  // The first number whose mark cannot separate thousands settles the mark. Without one it is the
  // point, except between semicolons, where both marks are common.
  void find_decimal_mark() {
    decimal_mark_ = delimiter_ == ";" ? '\0' : '.';
    for (const std::string_view entry : fields_) {
      const std::size_t mark = entry.find_first_of(".,");
      if (mark == std::string_view::npos || detail::might_be_grouped(entry)) continue;
      if (!detail::parsed_number(entry)) continue;
      decimal_mark_ = entry[mark];
      return;
    }
  }

  std::vector<std::size_t> matches(std::string_view name) const {
    std::vector<std::size_t> found;
    for (const bool exact : {true, false}) {
      for (std::size_t i = 0; i < names_.size(); ++i) {
        if (exact ? names_[i] == name : detail::folded(names_[i]) == detail::folded(name)) {
          found.push_back(i);
        }
      }
      if (!found.empty()) break;
    }
    return found;
  }

  std::size_t column(std::string_view name) const {
    const std::vector<std::size_t> found = matches(name);
    if (found.size() == 1) return found[0];
    refuse_names(fmt::format("{} column is named '{}'", found.empty() ? "no" : "more than one",
                             detail::excerpt(name)));
  }

  std::string_view unit_at(std::size_t index) const {
    return index < units_.size() ? units_[index] : "";
  }

  std::string_view field(std::size_t row, std::size_t index) const {
    if (row < rows()) return fields_[row * names_.size() + index];
    throw InputError(fmt::format("{}: no row {}; the rows are 0 to {}", source_, row, rows() - 1));
  }

  [[noreturn]] void refuse_field(std::size_t row, std::size_t index, std::string_view cause) const {
    fail(line(row), "'{}' in column '{}' {}", detail::excerpt(field(row, index)),
         detail::excerpt(names_[index]), cause);
  }

  double number_at(std::size_t row, std::size_t index) const {
    const std::string_view entry = field(row, index);
    const std::optional<double> value = detail::parsed_number(entry);
    if (!value) refuse_field(row, index, "is not a number that a double can hold");
    const std::size_t mark = entry.find_first_of(".,");
    if (mark != std::string_view::npos && entry[mark] != decimal_mark_) {
      refuse_field(row, index, "is ambiguous: use one decimal mark and no thousands separator");
    }
    return *value;
  }

  double finite_at(std::size_t row, std::size_t index) const {
    const double value = number_at(row, index);
    if (!detail::is_finite(value)) refuse_field(row, index, "is not finite");
    return value;
  }

  std::string source_;
  std::shared_ptr<const std::string> text_;  // what every view below points into
  std::string_view delimiter_;
  char decimal_mark_ = '.';
  detail::TextFields names_, units_, fields_;
  std::size_t names_line_ = 0;
  std::vector<std::size_t> lines_;
  std::multimap<std::string_view, Line> parameters_;
};

}  // namespace m1rad
