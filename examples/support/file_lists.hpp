// The lists that a folder keeps of what an example has written there, one name on each line.
#pragma once

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

namespace example {

inline constexpr const char* history_list = ".histories";  // without their .csv
inline constexpr const char* file_list = ".files";         // all files but for those of Run

inline std::vector<std::string> names_in(const std::filesystem::path& list) {
  std::ifstream file(list);
  std::vector<std::string> names;
  for (std::string name; std::getline(file, name);) names.push_back(name);
  return names;
}

// The histories in a folder. Release 1.0 kept no list, and wrote only this one.
inline std::vector<std::string> histories_in(const std::filesystem::path& folder) {
  const std::filesystem::path list = folder / history_list;
  return std::filesystem::exists(list) ? names_in(list) : std::vector<std::string>{"history"};
}

}  // namespace example
