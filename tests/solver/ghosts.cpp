// Ghosts on cells, faces and edges, corners included, and how a checkpoint names what is on faces.
#include "solver/states.hpp"

using namespace states;
using namespace m1rad::detail;

namespace {

struct Staggered : Part<Staggered> {
  template <class Real>
  struct OnFaces {
    Real along, plain;

    template <class F, class... S>
    static constexpr void describe(const F& f, S&... s) {
      f(polar_vector("A"), s.along...), f(any_scalar("a"), s.plain...);
    }
  };
};

using WithFaces = SystemOf<NoRadiation, Transparent, ImplicitExchange, Staggered>;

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
  const auto check = [&](auto array, const auto& signed_member) {
    using Record = decltype(array.get({}));
    const auto set = [&](const Index& at) { array.set(at, filled<Record>(expected(at).first)); };
    domain.places(centring).for_each(set);
    for (const Boundary kind : {Boundary::fixed, Boundary::user}) {
      for_each_edge(domain, kind, [&](int d, bool upper) {
        if (centring == at_centres) domain.beyond(d, upper, 2).for_each(set);
      });
    }
    Ghosts(domain, [](int, bool, int) { return false; }).fill(domain, array, centring);
    int wrong = 0;
    domain.places(centring, 2).for_each([&](const Index& at) {
      const auto [value, sign] = expected(at);
      const auto [vector, scalar] = signed_member(array.get(at));
      wrong += vector != sign * value || scalar != value ? 1 : 0;
    });
    CAPTURE(centring, turn);
    CHECK(wrong == 0);
  };
  if (centring == at_centres) {
    check(with_ghosts<WithFaces::Cell>(domain, centring), [](const auto& c) {
      return std::pair{c.gas.u.y, c.gas.p};
    });
  } else {
    check(with_ghosts<WithFaces::OnFaces>(domain, centring), [](const auto& c) {
      return std::pair{c.along, c.plain};
    });
  }
}

TEST_CASE("a checkpoint has both faces of a cell along each axis that is evolved") {
  const Domain domain({periodic(4)}, {}, 2);
  GridState<WithFaces> state(domain);
  state.faces[0].set({3, 0, 0}, filled<WithFaces::OnFaces<double>>(7));
  std::map<std::string, double> stored;
  const std::vector<std::string> names = stored_names(domain.grid, state, {}, {});
  for_each_stored(domain.grid, state, {2, 0, 0}, [&](const Variable&, const char*, double x) {
    stored[names.at(stored.size())] = x;
  });
  CHECK(stored.size() == 12 + 8);
  CHECK(stored.at("Ax_above") == 7);
  CHECK(stored.at("Ax_below") == 0);
  CHECK(stored.count("Az_below") + stored.count("Az_above") == 1);
}
