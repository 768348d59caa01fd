// The options that all examples share, and the exit status of what they throw.
#include <fmt/ranges.h>
#include <hdf5.h>

#include <csignal>

#ifdef _OPENMP
#include <omp.h>
#endif

#include "m1rad/io/folder.hpp"
#include "m1rad/io/text/fields.hpp"
#include "support/driver.hpp"

namespace example {
namespace {

using m1rad::InputError;

// Unless the user has chosen, the ranks on a node share its cores.
void share_cores([[maybe_unused]] const m1rad::Ranks& ranks) {
#ifdef _OPENMP
  const int share = static_cast<int>(std::thread::hardware_concurrency()) / ranks.on_this_node();
  if (std::getenv("OMP_NUM_THREADS") == nullptr) {
    omp_set_num_threads(std::max(1, std::min(share, omp_get_max_threads())));
  }
#endif
}

// Seconds, from SECONDS, MM:SS or HH:MM:SS; 0 from anything else.
double seconds_in(const std::string& text) {
  const auto fields = m1rad::detail::split_fields(text, ":");
  double seconds = 0;
  for (const std::string_view field : fields) {
    const std::vector<double> x = numbers_in(std::string(field));
    if (x.size() != 1 || x[0] < 0 || fields.size() > 3) return 0;
    seconds = 60 * seconds + x[0];
  }
  return seconds;
}

}  // namespace

Driver::Driver(int argc, char** argv, std::string example)
    : Options(argc, argv), example_(std::move(example)), output_("output/" + example_) {
  share_cores(ranks_);
}

void Driver::add_grid_options() {
  const auto set = [this](const std::string& text) {
    const std::vector<double> x = numbers_in(text);
    const auto valid = [](double n) { return n >= 2 && n <= 1 << 30 && n == std::floor(n); };
    const auto valid_or_one = [&](double n) { return n == 1 || valid(n); };
    if (x.size() > 3 || std::none_of(x.begin(), x.end(), valid) ||
        !std::all_of(x.begin(), x.end(), valid_or_one) || text.find('.') != std::string::npos ||
        text.find(",0") != std::string::npos) {  // 2,048 is a thousands separator
      return false;
    }
    cells_.assign(x.begin(), x.end());
    return true;
  };
  const auto get = [this] { return fmt::format("{}", fmt::join(defaults.cells, ",")); };
  add({"--cells", "Cells along each axis; one number sets all",
       "N[,N[,N]], whole numbers from 2 to 2^30", set, get});
  t_end_ = defaults.t_end;
  cfl_ = defaults.cfl;
  option("--t-end", t_end_, "The time at which to stop", at_least(0));
  option("--steps", last_step_, "Stop after this step, counted from t = 0", at_least(0));
  option("--cfl", cfl_, "The Courant number, summed over the axes", above(0));
}

void Driver::add_solver_options() {
  option("--checkpoint-every", checkpoint_every_, "Steps between checkpoints; 0 for none",
         at_least(0));
  plan_.snapshot_every = defaults.snapshot_every;
  option("--snapshot-every", plan_.snapshot_every, "The time between snapshots; 0 for none",
         at_least(0));
  option("--average-from", plan_.average_from, "Average the fields and flows from this time on",
         at_least(0));
  path("--restart", restart_, "Go on from this checkpoint or snapshot");
  flag("--regrid", plan_.regrid, "Interpolate that file, if its cells differ from this run's");
  add({"--wall-time", "Write a checkpoint and stop before this much time has passed",
       "a positive time: SECONDS, MM:SS or HH:MM:SS",
       [this](const std::string& text) { return (plan_.wall_time = seconds_in(text)) > 0; },
       [] { return ""; }});
  flag("--allow-changes", plan_.allow_changes,
       "Restart although the problem's options or constants differ");
}

void Driver::parse(const std::string& description) { start(description, declared()); }

void Driver::parse(const std::string& description, const GridDefaults& grid) {
  const std::size_t own = declared();
  defaults = grid;
  has_grid_ = true;
  add_grid_options();
  if (grid.on_solver) add_solver_options();
  start(description, own);
}

void Driver::start(const std::string& description, std::size_t own_options) {
  own_options_ = own_options;
  path("--output", output_, "The folder for the results");
  flag("--overwrite", plan_.overwrite,
       "Remove what that folder holds of another run, or of a later time");
  ranks_.together<InputError>([&] { read_options(description, ranks_.rank() == 0); });
  if (has_grid_) static_cast<void>(cells());
  m1rad::detail::require(!plan_.regrid || !restart_.empty(), "--regrid needs --restart FILE");
  plan_.output = output_;
  m1rad::detail::prepare_folder(output_, ranks_);
}

// The user's numbers go to the axes that the problem resolves. Or there is one for each axis.
m1rad::Index Driver::cells() const {
  m1rad::Index usual{1, 1, 1};
  std::copy(defaults.cells.begin(), defaults.cells.end(), usual.begin());
  if (cells_.empty()) return usual;
  const auto resolved = static_cast<std::size_t>(3 - std::count(usual.begin(), usual.end(), 1));
  m1rad::Index chosen{1, 1, 1};
  if (cells_.size() == 1 || cells_.size() == resolved) {
    std::size_t next = 0;
    for (int d = 0; d < 3; ++d) chosen[d] = usual[d] > 1 ? cells_[next++ % cells_.size()] : 1;
  } else {
    std::copy(cells_.begin(), cells_.end(), chosen.begin());
  }
  for (int d = 0; d < 3; ++d) {
    if ((chosen[d] > 1) == (usual[d] > 1) || (chosen[d] > 1 && defaults.may_be_3d)) continue;
    throw InputError(fmt::format("--cells accepts {} for this {}D problem, with N >= 2, not '{}'",
                                 std::array{"N", "N or N,N", "N or N,N,N"}.at(resolved - 1),
                                 resolved, fmt::join(cells_, ",")));
  }
  return chosen;
}

double Driver::t_end() const { return given("--t-end") ? t_end_ : defaults.t_end; }
double Driver::cfl() const { return given("--cfl") ? cfl_ : defaults.cfl; }

std::map<std::string, std::string> Driver::parameters() const {
  std::map<std::string, std::string> all = values(own_options_);
  all["example"] = example_;
  return all;
}

int main(int argc, char** argv, const char* example, int (*problem)(Driver&)) {
  H5dont_atexit();  // HDF5's clean-up crashes on a file that it could not write
  std::signal(SIGXFSZ, SIG_IGN);
  Driver driver(argc, argv, example);
  const auto failure = [&driver](int status, const std::exception& error) {
    if (driver.ranks().rank() == 0) fmt::print(stderr, "error: {}\n", error.what());
    return status;
  };
  try {
    return problem(driver);
  } catch (const HelpShown&) {
    return 0;
  } catch (const InputError& error) {
    return failure(2, error);
  } catch (const m1rad::RunError& error) {
    return failure(3, error);
  } catch (const m1rad::OutputError& error) {
    return failure(3, error);
  } catch (const std::exception& error) {  // perhaps on this rank alone
    fmt::print(stderr, "error: {}\n", error.what());
#ifdef M1RAD_WITH_MPI
    if (driver.ranks().size() > 1) MPI_Abort(driver.ranks().communicator(), 3);
#endif
    return 3;
  }
}

}  // namespace example
