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

// The file that names a folder's histories, one on each line.
constexpr const char* history_list = ".histories";

// The histories in a folder. Release 1.0 kept no list, and wrote only this one.
std::vector<std::string> histories_in(const std::filesystem::path& folder) {
  std::ifstream list(folder / history_list);
  if (!list) return {"history"};
  std::vector<std::string> names;
  for (std::string name; std::getline(list, name);) names.push_back(name);
  return names;
}

// A history's first line and its whole rows up to a time, or "" if there is no such history.
std::string history_until(const std::filesystem::path& path, double time) {
  std::ifstream file(path);
  std::string text, line;
  if (!std::getline(file, text) || !text.starts_with("time,")) return "";
  while (std::getline(file, line) && !file.eof()) {
    if (std::strtod(line.c_str(), nullptr) <= time) text += "\n" + line;
  }
  return text + "\n";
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

// Replaces a history with a text, and lists it.
void Driver::start_history(const std::string& name, const std::string& text) {
  write_file(name + ".csv", text);
  if (!histories_.contains(name)) tables_.push_back(name);
  histories_[name] = ranks_.first(text.substr(0, text.find('\n') + 1));
  std::string names;
  for (const auto& history : histories_) names += history.first + "\n";
  write_file(history_list, names);
}

// Takes over the histories beside the restart file, or else those in the output folder, up to a
// time.
void Driver::resume_histories(double time) {
  std::map<std::string, std::string> texts;
  on_first_rank(ranks_, [&] {
    for (const std::filesystem::path& folder : {plan_.restart.parent_path(), plan_.output}) {
      for (const std::string& name : histories_in(folder)) {
        const std::string text = history_until(folder / (name + ".csv"), time);
        if (!text.empty()) texts.emplace(name, text);
      }
    }
  });
  for (std::string name;
       !(name = ranks_.first(texts.empty() ? "" : texts.begin()->first)).empty();) {
    start_history(name, texts[name]);
    texts.erase(name);
  }
}

// Puts the rows on disk, so that a checkpoint that outlasts a crash of the machine is not ahead of
// them.
void Driver::flush_histories() const {
  on_first_rank(ranks_, [&] {
    for (const auto& history : histories_)
      PosixFile(plan_.output / (history.first + ".csv"), O_WRONLY).sync();
  });
}

void Driver::record(const std::string& name, const Row& row) {
  if (running_ == nullptr) throw std::logic_error("Driver::record is called outside a run");
  Columns columns{{"time", {running_->time()}}};
  for (const auto& [key, value] : row) columns.push_back({key, {value}});
  if (!histories_.contains(name)) start_history(name, names_line(columns));
  if (histories_[name] != names_line(columns)) {
    throw m1rad::OutputError(
        fmt::format("{}.csv has other columns than this run records. Move it away from the restart "
                    "file and the output folder",
                    name));
  }
  on_first_rank(ranks_, [&] {
    PosixFile(plan_.output / (name + ".csv"), O_WRONLY | O_APPEND).write(rows_text(columns));
  });
}

}  // namespace example
