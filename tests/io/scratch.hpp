// A folder for a test's files.
#pragma once

#include <unistd.h>

#include <filesystem>
#include <string>

// Works in a new, empty folder, and removes it.
class Scratch {
 public:
  Scratch() {
    std::filesystem::create_directory(folder_);
    std::filesystem::current_path(folder_);
  }
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;
  ~Scratch() {
    std::error_code ignored;
    std::filesystem::current_path(earlier_, ignored);
    std::filesystem::remove_all(folder_, ignored);
  }

 private:
  std::filesystem::path earlier_ = std::filesystem::current_path();
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("m1rad-run-" + std::to_string(::getpid()));
};
