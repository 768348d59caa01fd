#include "support/config_file.hpp"

#include <fmt/ranges.h>

#include "m1rad/io/text/fields.hpp"
#include "m1rad/io/text/file.hpp"

namespace example {
namespace {

using namespace m1rad::detail;

constexpr std::size_t largest_config_file = std::size_t{1} << 20U;

// The text between quotes, or else up to a comment.
std::string_view bare_value(std::string_view value) {
  if (!value.empty() && is_one_of(value[0], "\"'")) {
    const std::size_t end = value.find(value[0], 1);
    if (end == std::string_view::npos) return value;
    const std::string_view rest = trimmed(value.substr(end + 1));
    return rest.empty() || is_one_of(rest[0], "#;") ? value.substr(1, end - 1) : value;
  }
  for (std::size_t i = 0; i < value.size(); ++i) {
    const bool starts_word = i == 0 || is_one_of(value[i - 1], blanks);
    if (starts_word && is_one_of(value[i], "#;")) return trimmed(value.substr(0, i));
  }
  return value;
}

// A blank line, a comment or a [section].
bool says_nothing(std::string_view line) {
  line = bare_value(line);
  return line.empty() || is_comment(line) || (line.front() == '[' && line.back() == ']');
}

}  // namespace

std::string known_options(const std::vector<std::string>& options) {
  return fmt::format("the options are {}", fmt::join(options, " "));
}

std::map<std::string, Setting> read_config_file(const std::string& path,
                                                const std::vector<std::string>& options) {
  const std::string text = plain_text(read_text(path, largest_config_file));
  if (trimmed(text, " \t\n").empty()) throw m1rad::InputError(path + " is empty");
  std::map<std::string, Setting> settings;
  std::string_view rest = text;
  for (std::size_t number = 1; !rest.empty(); ++number) {
    const std::size_t length = std::min(rest.find('\n'), rest.size());
    const std::string_view line = trimmed(rest.substr(0, length));
    rest.remove_prefix(std::min(length + 1, rest.size()));
    if (says_nothing(line)) continue;

    const std::string_view key = line.substr(0, line.find_first_of("=: \t"));
    const auto option = std::find_if(options.begin(), options.end(), [key](const auto& name) {
      return folded(name) == folded(key);
    });
    if (option == options.end()) {
      refuse_line(path, number,
                  fmt::format("unknown key '{}'; {}", excerpt(key), known_options(options)));
    }
    std::string_view value = trimmed(line.substr(key.size()));
    if (!value.empty() && is_one_of(value[0], "=:")) value = trimmed(value.substr(1));
    const Setting setting{std::string(bare_value(value)),
                          fmt::format("{}, line {}: ", path, number)};
    if (settings.emplace(*option, setting).first->second.text != setting.text) {
      refuse_line(path, number, fmt::format("'{}' is given twice, with different values", key));
    }
  }
  return settings;
}

}  // namespace example
