// Which of the tables, named snapshots and summary in a folder are this run's. Run sees to its own
// files.
#include <iomanip>
#include <sstream>

#include "m1rad/io/folder.hpp"
#include "m1rad/io/takeover.hpp"
#include "support/driver.hpp"
#include "support/file_lists.hpp"

namespace example {
namespace {

using namespace m1rad::detail;
namespace fs = std::filesystem;

// The value of a key in a folder's summary.json, which has one on each line, or "".
std::string summary_entry(const fs::path& folder, const std::string& key) {
  const std::string start = fmt::format("  \"{}\": ", key);
  for (const std::string& line : names_in(folder / "summary.json")) {
    if (line.starts_with(start)) return line.substr(start.size());
  }
  return "";
}

// The files that an example has written in a folder. Release 1.1 kept no list of them all.
std::set<std::string> listed_files(const fs::path& folder) {
  std::set<std::string> files{"summary.json"};
  for (const std::string& name : names_in(folder / file_list)) files.insert(name);
  for (const std::string& name : names_in(folder / history_list)) files.insert(name + ".csv");
  for (const auto& [key, extension] : {std::pair{"tables", ".csv"}, {"snapshots", ".h5"}}) {
    std::istringstream list(summary_entry(folder, key));
    char separator = 0;
    for (std::string name; list >> separator >> std::ws && list.peek() == '"';) {
      list >> std::quoted(name);
      files.insert(name + extension);
    }
  }
  std::erase_if(files, [&folder](const fs::path& name) {
    return name.has_parent_path() || snapshot_number(name) >= 0 ||
           !fs::is_regular_file(folder / name);
  });
  return files;
}

// The time at which such a file was written. The histories go on from any time.
double time_of(const fs::path& path) {
  if (path.extension() == ".h5") return SavedFile(path).header.time;
  if (path.extension() == ".csv" &&
      std::ranges::count(histories_in(path.parent_path()), path.stem().string()) > 0)
    return 0;
  return std::strtod(summary_entry(path.parent_path(), "time").c_str(), nullptr);
}

}  // namespace

// Keeps what the run that this one `continues` had written by a time, and removes the rest.
void Driver::take_over_files(bool continues, double time) {
  on_first_rank<m1rad::InputError>(ranks_, [&] {
    const std::string writer = summary_entry(plan_.output, "example");
    continues = continues && (writer.empty() || writer == fmt::format("\"{}\",", example_));
    std::multimap<double, fs::path> by_time;
    for (const std::string& name : listed_files(plan_.output)) {
      if (!files_.contains(name))
        by_time.emplace(time_of(plan_.output / name), plan_.output / name);
    }
    std::vector<fs::path> superseded;
    for (const auto& [written, path] : by_time) {
      std::error_code absent;
      if (continues && written <= time) {
        files_.insert(path.filename());
        if (path.extension() == ".h5") snapshots_.push_back(path.stem());
      } else if (!fs::equivalent(path, plan_.restart, absent)) {
        superseded.push_back(path);
      }
    }
    remove_output(superseded);
    if (!continues && histories_.empty()) fs::remove(plan_.output / history_list);
  });
  write_list(file_list, files_);
}

// Notes a file that is about to be written. An example without a Run claims its folder here, once
// it has a result.
void Driver::list_file(const std::string& file) {
  if (!run_ && !claim_ && !(has_grid_ && defaults.on_solver)) {
    claim_ = std::make_shared<FolderClaim>(plan_.output, ranks_);
    on_first_rank<m1rad::InputError>(ranks_, [this] { Takeover(plan_, {}, {}, 0).carry_out(); });
    take_over_files(false, 0);
  }
  files_.insert(file);
  if (run_ || claim_) write_list(file_list, files_);
}

void Driver::write_list(const char* file, const std::set<std::string>& names) const {
  std::string text;
  for (const std::string& name : names) text += name + "\n";
  replace_file(plan_.output / file, ranks_.rank() == 0 ? text : "", ranks_);
}

}  // namespace example
