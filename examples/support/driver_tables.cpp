// CSV files, with the 17 digits that give a double back.
#include <fmt/format.h>

#include <fstream>
#include <sstream>

#include "m1rad/io/run.hpp"
#include "m1rad/io/text/fields.hpp"
#include "support/driver.hpp"
#include "support/file_lists.hpp"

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

std::string first_line(const std::string& text) { return text.substr(0, text.find('\n') + 1); }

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
  list_file(file);
  replace_file(plan_.output / file, ranks_.rank() == 0 ? text : "", ranks_);
}

void Driver::table(const std::string& name, const Columns& columns) {
  write_file(name + ".csv", names_line(columns) + rows_text(columns));
  tables_.push_back(name);
}

void Driver::table_in_parts(const std::string& name, const Columns& columns) {
  const std::string names = ranks_.rank() == 0 ? names_line(columns) : "";
  list_file(name + ".csv");
  replace_file(plan_.output / (name + ".csv"), names + rows_text(columns), ranks_);
  tables_.push_back(name);
}

// Replaces a history with a text, and lists it.
void Driver::start_history(const std::string& name, const std::string& text) {
  list_file(name + ".csv");
  if (!histories_.contains(name)) tables_.push_back(name);
  histories_[name] = ranks_.first(text);
  std::set<std::string> names;
  for (const auto& history : histories_) names.insert(history.first);
  write_list(history_list, names);
  replace_file(plan_.output / (name + ".csv"), ranks_.rank() == 0 ? text : "", ranks_);
}

// Takes over the histories up to a time: those beside the restart file if they are of its run, or
// else those that are left in the output folder.
void Driver::resume_histories(double time) {
  std::map<std::string, std::string> texts;
  on_first_rank(ranks_, [&] {
    const std::filesystem::path beside = std::filesystem::absolute(plan_.restart).parent_path();
    if (!std::filesystem::equivalent(beside, plan_.output) &&
        is_of_their_run(saved_files(beside), SavedFile(plan_.restart).header, run_->snapshots())) {
      for (const std::string& name : histories_in(beside))
        texts[name] = history_until(beside / (name + ".csv"), time);
    }
    for (const std::string& name : histories_in(plan_.output)) {
      if (!run_->continues_output()) break;
      const std::filesystem::path path = plan_.output / (name + ".csv");
      const std::string kept = history_until(path, time);
      if (kept != history_until(path, HUGE_VAL))
        fmt::print(stderr, "note: this run supersedes the rows of {} after t = {:g}\n",
                   path.string(), time);
      if (texts[name].empty()) texts[name] = kept;
    }
    std::erase_if(texts, [](const auto& entry) { return entry.second.empty(); });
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
  if (first_line(histories_[name]) != names_line(columns)) {
    throw m1rad::OutputError(
        fmt::format("{}.csv has other columns than this run records. Move it away from the restart "
                    "file and the output folder",
                    name));
  }
  if (catching_up_ && std::ranges::count(recorded(name, "time"), running_->time()) > 0) return;
  histories_[name] += rows_text(columns);
  on_first_rank(ranks_, [&] {
    PosixFile(plan_.output / (name + ".csv"), O_WRONLY | O_APPEND).write(rows_text(columns));
  });
}

std::vector<double> Driver::recorded(const std::string& name, const std::string& column) const {
  std::vector<double> values;
  if (!histories_.contains(name)) return values;
  std::istringstream text(histories_.at(name));
  std::string line;
  std::getline(text, line);
  const auto names = split_fields(line, ",");
  const auto index = static_cast<std::size_t>(std::ranges::find(names, column) - names.begin());
  while (std::getline(text, line))
    values.push_back(std::strtod(std::string(split_fields(line, ",").at(index)).c_str(), nullptr));
  return values;
}

}  // namespace example
