// A config file: one `key = value` to a line, where a key is an option's name.
#pragma once

#include <map>
#include <string>
#include <vector>

namespace example {

// A value as the user wrote it, and the words that say where, to begin a message.
struct Setting {
  std::string text, origin;
};

// The settings in a file, by the names of the `options` that they set.
std::map<std::string, Setting> read_config_file(const std::string& path,
                                                const std::vector<std::string>& options);

// For a message about an unknown name: the options that there are.
std::string known_options(const std::vector<std::string>& options);

}  // namespace example
