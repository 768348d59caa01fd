// The command line, read by CLI11. It wins over the config file.
#include "support/options.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "m1rad/solver/errors.hpp"
#include "support/config_file.hpp"

namespace example {

using m1rad::InputError;

void Options::read_options(const std::string& description, bool print_help) {
  CLI::App app(description, program());
  app.allow_extras()->option_defaults()->take_last();
  app.get_formatter()->column_width(26);
  const auto is_unlimited = [](const std::string& value) {
    return value == fmt::to_string(std::numeric_limits<long>::max()) ||
           value == fmt::to_string(std::numeric_limits<double>::max());
  };
  std::vector<std::string> names;
  for (const Entry& entry : entries_) {
    names.push_back(entry.name);
    const std::string now = entry.get();
    const std::string help =
        fmt::format("{}\n  {}{}", entry.help, entry.accepts,
                    now.empty() || is_unlimited(now) ? "" : "; default " + now);
    entry.is_flag ? app.add_flag(entry.name, entry.help)
                  : app.add_option(entry.name)->description(help);
  }
  std::string config;
  app.add_option("--config", config, "A file with one `option = value` to a line")->type_name("");

  try {
    app.parse(std::vector<std::string>(arguments_.rbegin(), arguments_.rend() - 1));
  } catch (const CLI::CallForHelp&) {
    if (print_help) fmt::print("{}", app.help());
    throw HelpShown{};
  } catch (const CLI::ParseError& error) {
    for (const Entry& entry : entries_) {
      if (entry.name != arguments_.back()) continue;
      throw InputError(fmt::format("{} needs a value; it accepts {}", entry.name, entry.accepts));
    }
    throw InputError(error.what());
  }
  if (app.remaining_size() > 0) {
    throw InputError(fmt::format("unknown argument '{}'; {} --config --help", app.remaining().at(0),
                                 known_options(names)));
  }

  std::map<std::string, Setting> settings;
  if (app.count("--config") > 0) settings = read_config_file(config, names);
  for (Entry& entry : entries_) {
    const CLI::results_t& results = app.get_option(entry.name)->results();
    if (!results.empty()) settings[entry.name] = {results.back(), ""};
    entry.given = settings.contains(entry.name);
    if (!entry.given) continue;
    const auto& [value, origin] = settings.at(entry.name);
    if (!entry.set(entry.is_flag && value.empty() ? "true" : value)) {
      throw InputError(
          fmt::format("{}{} accepts {}, not '{}'", origin, entry.name, entry.accepts, value));
    }
  }
}

std::map<std::string, std::string> Options::values(std::size_t count) const {
  std::map<std::string, std::string> all;
  for (const Entry& entry : std::span(entries_).first(count)) {
    if (std::ranges::count(omitted_, entry.name) > 0) continue;
    all[entry.name.substr(entry.name.find_first_not_of('-'))] = entry.get();
  }
  return all;
}

const Options::Entry& Options::find(const std::string& name) const {
  for (const Entry& entry : entries_) {
    if (entry.name == name) return entry;
  }
  throw std::logic_error("no option is named " + name);
}

}  // namespace example
