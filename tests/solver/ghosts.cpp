// Ghosts on cells, faces and edges, corners included, and how a checkpoint names what is on faces.
#include "m1rad/solver/halos/ghosts.hpp"

#include "m1rad/io/solver_view.hpp"
#include "solver/states.hpp"

using namespace states;
using namespace m1rad::detail;

namespace {

// The place inside the grid whose value belongs at x, and whether a mirror lies between them.
std::pair<double, bool> image_of(double x, const Axis& axis, double inset) {
  const Boundary kind = x < 0 ? axis.lower_edge : axis.upper_edge;
  const double end = x < 0 ? 0 : axis.cells;
  if (x >= 0 && x <= axis.cells) return {x, false};
  if (kind == Boundary::periodic) return {x < 0 ? x + axis.cells : x - axis.cells, false};
  if (kind == Boundary::mirror) return {2 * end - x, true};
  return {std::clamp<double>(x, inset, axis.cells - inset), false};
}

}  // namespace

TEST_CASE("every ghost is the image of a place in the grid, for any centring") {
  const Centring centring = GENERATE(Centring{}, on_faces(0), on_faces(1), on_faces(2), on_edges(0),
                                     on_edges(1), on_edges(2));
  const int turn = GENERATE(0, 1, 2);
  Grid grid;
  grid[turn] = {5, 0, 5, Boundary::mirror, Boundary::fixed};
  grid[(turn + 1) % 3] = periodic(3, 3);
  grid[(turn + 2) % 3] = {4, 0, 4, Boundary::user,
                          turn == 0 ? Boundary::outflow : Boundary::mirror};
  const Domain domain(grid, {}, 2);
  int component = 1;
  for (int d = 0; d < 3; ++d)
    component = centring == on_faces(d) || centring == on_edges(d) ? d : component;

  // Its value at a place, and its sign there as that component of a vector.
  const auto expected = [&](const Index& place) {
    double value = 1, sign = 1;
    for (int d = 0; d < 3; ++d) {
      const double inset = centring[d] == 1 ? 0 : 0.5;
      const auto [x, mirrored] = image_of(place[d] + inset, grid[d], inset);
      value = 16 * value + (grid[d].lower_edge == Boundary::periodic ? std::fmod(x, 3) : x);
      sign *= mirrored && d == component ? -1 : 1;
    }
    return std::pair{value, sign};
  };
  const CpuMemory memory;
  const Array array = Allocator{&memory, 0}(domain.places(centring, 2), 2, Layout::rows);
  const auto set = [&](const Index& at) { array(at, 0) = array(at, 1) = expected(at).first; };
  domain.places(centring).for_each(set);
  domain.for_each_edge([&](int d, bool upper) {
    const Boundary kind = domain.edge(d, upper);
    if (centring == at_centres && (kind == Boundary::fixed || kind == Boundary::user))
      domain.beyond(d, upper).for_each(set);
  });
  const Ghosts ghosts(SpacetimeOf<Minkowski>({}), domain, memory);
  for (int d = 0; d < 3; ++d)
    ghosts.fill(array, centring, {{"Ay", 0, Parity::polar, -1, 1}, scalar("a")}, d),
        ghosts.finish();
  int wrong = 0;
  domain.places(centring, 2).for_each([&](const Index& at) {
    const auto [value, sign] = expected(at);
    wrong += array(at, 0) != sign * value || array(at, 1) != value ? 1 : 0;
  });
  CAPTURE(centring, turn);
  CHECK(wrong == 0);
}

TEST_CASE("a checkpoint has both faces of a cell along each axis that is evolved") {
  const Solver<Minkowski, NoRadiation, Minmod>::With<MagneticField> solver(
      {.grid = {periodic(4, 4)}}, [](const Point& at) {
        return State{.rho = 1, .p = 1, .B = {7, at.x.x, 0}};
      });
  const SolverView view = view_of(solver);
  std::vector<double> values(view.variables.size());
  view.save({2, 0, 0}, values.data());
  std::map<std::string, double> stored;
  for (std::size_t n = 0; n < values.size(); ++n) stored[view.variables[n]] = values[n];
  CHECK(stored.size() == 15 + 4);
  CHECK((stored.at("Bx_below") == 7 && stored.at("Bx_above") == 7));
  CHECK(stored.at("By_below") == 2.5);
  CHECK(stored.count("Bz_below") + stored.count("Bz_above") == 1);
}
