// CSV files, with the 17 digits that give a double back.
#include <fmt/format.h>

#include <fstream>

#include "m1rad/io/atomic_file.hpp"
#include "support/driver.hpp"

namespace example {
namespace {

using namespace m1rad::detail;

template <class Entries>
std::string names_line(const Entries& entries) {
  std::string line;
  for (const auto& entry : entries) line += (line.empty() ? "" : ",") + entry.first;
  return line + "\n";
}

std::string rows_text(const Columns& columns) {
  std::string text;
  for (std::size_t row = 0; row < columns.at(0).second.size(); ++row) {
    for (const auto& column : columns) text += fmt::format("{:.17g},", column.second.at(row));
    text.back() = '\n';
  }
  return text;
}

}  // namespace

void Driver::write_file(const std::string& file, const std::string& text) {
  replace_file(plan_.output / file, ranks_.rank() == 0 ? text : "", ranks_);
}

void Driver::table(const std::string& name, const Columns& columns) {
  write_file(name + ".csv", names_line(columns) + rows_text(columns));
  tables_.push_back(name);
}

void Driver::table_in_parts(const std::string& name, const Columns& columns) {
  const std::string names = ranks_.rank() == 0 ? names_line(columns) : "";
  replace_file(plan_.output / (name + ".csv"), names + rows_text(columns), ranks_);
  tables_.push_back(name);
}

// A restarted run keeps the whole rows that the folder has up to its starting time.
void Driver::start_history(const std::string& name, const std::string& header) {
  std::string text = header;
  std::ifstream earlier(plan_.output / (name + ".csv"));
  std::string line;
  if (start_time_ > 0 && std::getline(earlier, line) && line + "\n" == header) {
    while (std::getline(earlier, line) && !earlier.eof()) {
      if (std::strtod(line.c_str(), nullptr) <= start_time_) text += line + "\n";
    }
  }
  write_file(name + ".csv", text);
  tables_.push_back(name);
}

void Driver::record(const std::string& name, const Row& row) {
  if (running_ == nullptr) throw std::logic_error("Driver::record is called outside a run");
  Columns columns{{"time", {running_->time()}}};
  for (const auto& [key, value] : row) columns.push_back({key, {value}});
  if (std::count(tables_.begin(), tables_.end(), name) == 0)
    start_history(name, names_line(columns));
  on_first_rank(ranks_, [&] {
    PosixFile(plan_.output / (name + ".csv"), O_WRONLY | O_APPEND).write(rows_text(columns));
  });
}

}  // namespace example
