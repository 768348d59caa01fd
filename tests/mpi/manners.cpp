// A user's program with MPI calls of its own. Its arguments are who starts MPI (user or library),
// a scene, and the scene's rank and exit status.
#include <sys/wait.h>

#include <cstdio>
#include <optional>
#include <set>

#include "m1rad/m1rad.hpp"
#include "support/solvers.hpp"

namespace {

using namespace m1rad;
using Tube = Solver<Minkowski, NoRadiation, Minmod>;

int duplicates_made = 0;
std::set<MPI_Comm> duplicates_alive;

Tube tube(const Ranks& ranks = {}, Boundary edge = Boundary::outflow) {
  return Tube({.grid = {{16, 0, 1, edge, edge}}, .ranks = ranks},
              [](const Point& at) { return State{.rho = 1 + at.x.x, .p = 1}; });
}

// Ends MPI when main is left, as many programs do.
struct Finalizer {
  bool active;
  ~Finalizer() {
    if (active) MPI_Finalize();
  }
};

// A communicator of all ranks but `without`, which is freed with this.
struct Team {
  explicit Team(bool without = false) {
    MPI_Comm_split(MPI_COMM_WORLD, without ? MPI_UNDEFINED : 0, 0, &communicator);
  }
  ~Team() {
    if (communicator != MPI_COMM_NULL) MPI_Comm_free(&communicator);
  }
  MPI_Comm communicator = MPI_COMM_NULL;
};

// A message that is under way during a step arrives, whichever name the communicator goes by.
bool message_arrives(int rank) {
  Tube solver = tube({}, Boundary::periodic);
  double note = rank == 0 ? 42 : 0;
  MPI_Request request = MPI_REQUEST_NULL;
  if (rank == 0) MPI_Isend(&note, 1, MPI_DOUBLE, 1, 0, solver.ranks().communicator(), &request);
  solver.advance(0.1);
  if (rank == 1) MPI_Irecv(&note, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, &request);
  MPI_Wait(&request, MPI_STATUS_IGNORE);
  return rank > 1 || note == 42;
}

// Solvers on one communicator share a duplicate, and one that is done with is freed.
bool communicators_last() {
  for (int n = 0; n < 50; ++n) tube();
  if (duplicates_made != 1) return false;
  for (int n = 0; n < 50; ++n) tube(Ranks(Team().communicator)).step();
  return duplicates_made == 51 && duplicates_alive.size() < 5;
}

// Making or copying a Ranks is not collective, so some ranks can have a solver of their own.
bool some_ranks_solve(int rank) {
  const Team team(rank == 0);
  if (rank == 0) return true;
  Tube::Setup setup{.grid = {{16, 0, 1}}};
  setup.ranks = Ranks(team.communicator);
  return tube(setup.ranks).totals().mass > 1;
}

// A child process that exits is not a rank that leaves.
bool child_exits() {
  Tube solver = tube();
  const pid_t child = ::fork();
  if (child == 0) std::exit(0);
  int status = -1;
  ::waitpid(child, &status, 0);
  solver.step();
  return status == 0;
}

// One rank leaves in some way, and the others go on.
int leave(const std::string& scene, bool leaves, int status) {
  if (leaves && scene == "leaves_at_once") return status;
  std::optional<Team> team;
  Tube solver = scene == "leaves_team" ? tube(Ranks(team.emplace().communicator)) : tube();
  if (leaves && scene == "throws") throw std::runtime_error("this rank gives up");
  if (scene == "leaves_barrier") {
    detail::Duplicates::all().patience = std::chrono::seconds(1);
    if (!leaves) MPI_Barrier(MPI_COMM_WORLD);
  }
  if (leaves) return status;
  solver.advance(0.1);
  return 0;
}

// All ranks leave, one of them well after the others.
int linger(bool lingers, int status) {
  if (status == 0) detail::Duplicates::all().patience = {};
  tube().step();
  if (lingers) ::usleep(1500000), std::puts("last words");
  return status;
}

}  // namespace

int MPI_Comm_dup(MPI_Comm original, MPI_Comm* copy) {
  const int result = PMPI_Comm_dup(original, copy);
  ++duplicates_made, duplicates_alive.insert(*copy);
  return result;
}
int MPI_Comm_free(MPI_Comm* communicator) {
  return duplicates_alive.erase(*communicator), PMPI_Comm_free(communicator);
}

int main(int argc, char** argv) {  // NOLINT(bugprone-exception-escape): one scene throws
  const std::vector<std::string> words(argv, argv + argc);
  const Finalizer finalizer{words.at(1) == "user"};
  if (words[1] != "library") MPI_Init(&argc, &argv);
  const int rank = Ranks().rank();
  const std::string& scene = words.at(2);
  if (scene == "message") return message_arrives(rank) ? 0 : 1;
  if (scene == "many") return communicators_last() ? 0 : 1;
  if (scene == "some") return some_ranks_solve(rank) ? 0 : 1;
  if (scene == "child") return child_exits() ? 0 : 1;
  const bool chosen = rank == std::stoi(words.at(3));
  const int status = std::stoi(words.at(4));
  return scene == "lingers" ? linger(chosen, status) : leave(scene, chosen, status);
}
