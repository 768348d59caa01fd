// An example's options, from the command line and from a config file.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <map>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace example {

// The finite numbers that an option accepts.
struct Range {
  double lower = -std::numeric_limits<double>::infinity();
  double upper = std::numeric_limits<double>::infinity();
  bool without_lower = false, without_upper = false;

  constexpr Range at_most(double x) const { return {lower, x, without_lower, false}; }
  constexpr Range below(double x) const { return {lower, x, without_lower, true}; }
};
constexpr Range at_least(double x) { return {.lower = x}; }
constexpr Range above(double x) { return {.lower = x, .without_lower = true}; }

// One number in a list such as rho,p,ux.
struct Component {
  std::string name;
  double& value;
  Range range{};
};

// Thrown once --help has been printed.
struct HelpShown {};

// Each option is bound to a variable, whose value is its default. Options take effect in the order
// in which they are declared, so a choice can fill a struct whose members later options change.
class Options {
 public:
  Options(int argc, char** argv) : arguments_(argv, argv + argc) {}

  void option(const std::string& name, double& value, const std::string& help, Range range = {});
  void option(const std::string& name, int& value, const std::string& help, Range range = {});
  void option(const std::string& name, long& value, const std::string& help, Range range = {});
  void option(const std::string& name, const std::vector<Component>& list, const std::string& help);
  void option(const std::string& name, std::vector<double>& values, const std::string& help,
              Range range);
  void flag(const std::string& name, bool& value, const std::string& help);

  // A file or folder. A name without dashes, such as FILE, makes it a positional argument.
  void path(const std::string& name, std::string& value, const std::string& help);

  // One of several named values; by default the first, or number `preset`. With a std::variant
  // of policies as the value, std::visit then instantiates the problem for each.
  template <class Value>
  void choice(const std::string& name, Value& value, const std::string& help,
              const std::vector<std::pair<std::string, Value>>& choices, std::size_t preset = 0) {
    std::vector<std::string> names;
    names.reserve(choices.size());
    for (const auto& entry : choices) names.push_back(entry.first);
    choose(name, help, names, preset,
           [&value, choices](std::size_t i) { value = choices[i].second; });
  }

  // Whether the user gave this option, and its value as text.
  bool given(const std::string& name) const { return find(name).given; }
  bool given_any(const std::vector<std::string>& names) const {
    return std::any_of(names.begin(), names.end(),
                       [this](const auto& name) { return given(name); });
  }
  std::string text(const std::string& name) const { return find(name).get(); }

  // Leaves an option that does not apply to this run out of its parameters.
  void omit(const std::string& name) { omitted_.push_back(name); }

 protected:
  struct Entry {
    std::string name, help, accepts;
    std::function<bool(const std::string&)> set;  // false if the text is not accepted
    std::function<std::string()> get;
    bool is_flag = false, given = false;
  };

  void add(Entry entry) { entries_.push_back(std::move(entry)); }
  std::size_t declared() const { return entries_.size(); }
  const std::string& program() const { return arguments_.at(0); }

  // Sets the variables. It throws InputError, or HelpShown.
  void read_options(const std::string& description, bool print_help);

  // The values of the first `count` options, by their names without dashes.
  std::map<std::string, std::string> values(std::size_t count) const;

 private:
  void choose(const std::string& name, const std::string& help,
              const std::vector<std::string>& names, std::size_t preset,
              const std::function<void(std::size_t)>& pick);
  const Entry& find(const std::string& name) const;

  std::vector<std::string> arguments_, omitted_;
  std::vector<Entry> entries_;
};

// The numbers in "1,2,3", "1 2 3" or "[1, 2, 3]"; none if one of them is not a finite number.
std::vector<double> numbers_in(const std::string& text);

}  // namespace example
