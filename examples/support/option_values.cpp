// What each kind of option accepts.
#include <fmt/ranges.h>

#include <cmath>
#include <memory>

#include "m1rad/io/text/fields.hpp"
#include "support/options.hpp"

namespace example {
namespace {

bool contains(const Range& range, double x) {
  return (range.without_lower ? x > range.lower : x >= range.lower) &&
         (range.without_upper ? x < range.upper : x <= range.upper);
}

// Such as " > 1 and <= 2".
std::string bounds(const Range& range) {
  std::string text;
  if (std::isfinite(range.lower)) {
    text += fmt::format(" {} {}", range.without_lower ? ">" : ">=", range.lower);
  }
  if (std::isfinite(range.upper)) {
    text += fmt::format("{} {} {}", text.empty() ? "" : " and",
                        range.without_upper ? "<" : "<=", range.upper);
  }
  return text;
}

// 1e3 is a whole number. 1.000 is not taken for one: it may mean a thousand.
template <class Number>
auto setter(Number& value, const Range& range) {
  return [&value, range](const std::string& text) {
    const std::vector<double> x = numbers_in(text);
    if (x.size() != 1 || !contains(range, x[0])) return false;
    if constexpr (std::is_integral_v<Number>) {
      const auto limit = static_cast<double>(std::numeric_limits<Number>::max());
      if (x[0] != std::floor(x[0]) || std::abs(x[0]) >= limit) return false;
      if (m1rad::detail::might_be_grouped(text)) return false;
    }
    value = static_cast<Number>(x[0]);
    return true;
  };
}

template <class Value>
auto getter(const Value& value) {
  return [&value] { return fmt::to_string(value); };
}

}  // namespace

std::vector<double> numbers_in(const std::string& text) {
  using namespace m1rad::detail;
  const std::string plain = plain_text(text);
  const std::string_view list = trimmed(plain, " \t[]()");
  std::vector<double> numbers;
  for (const auto field : split_fields(list, is_one_of(',', list) ? "," : " \t;")) {
    const std::optional<double> number = parsed_number(field);
    if (!number || !std::isfinite(*number)) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

void Options::option(const std::string& name, double& value, const std::string& help, Range range) {
  add({name, help, "a number" + bounds(range), setter(value, range), getter(value)});
}

void Options::option(const std::string& name, int& value, const std::string& help, Range range) {
  add({name, help, "a whole number" + bounds(range), setter(value, range), getter(value)});
}

void Options::option(const std::string& name, long& value, const std::string& help, Range range) {
  add({name, help, "a whole number" + bounds(range), setter(value, range), getter(value)});
}

void Options::option(const std::string& name, const std::vector<Component>& list,
                     const std::string& help) {
  std::string names;
  std::string limits;
  for (const Component& each : list) {
    names += (names.empty() ? "" : ",") + each.name;
    if (bounds(each.range).empty()) continue;
    limits += (limits.empty() ? " with " : ", ") + each.name + bounds(each.range);
  }
  const auto set = [list](const std::string& text) {
    const std::vector<double> x = numbers_in(text);
    if (x.size() != list.size()) return false;
    for (std::size_t i = 0; i < x.size(); ++i) {
      if (!contains(list[i].range, x[i])) return false;
      list[i].value = x[i];
    }
    return true;
  };
  const auto get = [list] {
    std::string text;
    for (const Component& each : list) text += fmt::format(",{}", each.value);
    return text.substr(1);
  };
  add({name, help, "the numbers " + names + limits, set, get});
}

void Options::option(const std::string& name, std::vector<double>& values, const std::string& help,
                     Range range) {
  const auto set = [&values, range](const std::string& text) {
    values = numbers_in(text);
    return !values.empty() &&
           std::ranges::all_of(values, [&](double x) { return contains(range, x); });
  };
  const auto get = [&values] { return fmt::format("{}", fmt::join(values, ",")); };
  add({name, help, "a list of numbers" + bounds(range), set, get});
}

void Options::flag(const std::string& name, bool& value, const std::string& help) {
  const auto set = [&value](const std::string& text) {
    const std::string word = m1rad::detail::folded(text);
    value = word == "true" || word == "yes" || word == "on" || word == "1";
    return value || word == "false" || word == "no" || word == "off" || word == "0";
  };
  add({name, help, "true or false", set, getter(value), true});
}

void Options::path(const std::string& name, std::string& value, const std::string& help) {
  const auto set = [&value](const std::string& text) { return !(value = text).empty(); };
  add({name, help, "a path", set, getter(value)});
}

void Options::choose(const std::string& name, const std::string& help,
                     const std::vector<std::string>& names, std::size_t preset,
                     const std::function<void(std::size_t)>& pick) {
  const auto chosen = std::make_shared<std::string>();
  const auto set = [=](const std::string& text) {
    const auto same = [](char a, char b) {
      return m1rad::detail::lower_case(a) == m1rad::detail::lower_case(b);
    };
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (!std::equal(text.begin(), text.end(), names[i].begin(), names[i].end(), same)) continue;
      *chosen = names[i];
      pick(i);
      return true;
    }
    return false;
  };
  set(names.at(preset));
  add({name, help, fmt::format("{}", fmt::join(names, "|")), set, [chosen] { return *chosen; }});
}

}  // namespace example
