// A Solver without its policies. Solver, the diagnostics and all input and output call this, and
// driver/ implements it.
#pragma once

#include <functional>
#include <memory>

#include "m1rad/closure/ordinates.hpp"
#include "m1rad/solver/ledger.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

class Passes;
class Spacetime;

struct InitialData {
  std::function<StateWithIntensity(const Point&)> state;
  std::function<Vec3<double>(const Point&)> potential;  // may be empty
};

using UserBoundary = std::function<StateWithIntensity(const Ghost&)>;
using UserHeating = std::function<Heating(const Point&, const State&, double)>;

// What a snapshot or a checkpoint holds of each cell.
struct Contents {
  std::string closure;  // m1, eddington, none, or as "86 ordinates"
  bool magnetised = false;
  std::vector<std::string> variables;  // what `save` and `load` copy
  std::vector<std::string> fields;     // what `show` gives
  std::vector<Ordinate> directions;    // of any intensities among the variables
  std::vector<std::size_t> vectors;    // the fields that are the x component of a vector
};

// A saved state with other numbers of cells. read(box, take) calls take(cell, values) in a box of
// those, with the values in the order of our Contents::variables, or throws InputError.
struct SourceGrid {
  using Take = std::function<void(const Index&, const double*)>;

  Index cells;
  std::function<void(const Box&, const Take&)> read;
  Perturbation perturbation;
};

class AnySolver {
 public:
  virtual ~AnySolver() = default;
  [[nodiscard]] virtual std::unique_ptr<AnySolver> clone() const = 0;

  // As in Solver.
  virtual void set_floors(const std::function<Floor(const Point&)>& floor) = 0;
  virtual void set_heating(const UserHeating& heating) = 0;
  virtual void step(double t_limit, const UserBoundary& user) = 0;
  [[nodiscard]] virtual State state(const Index& cell) const = 0;
  [[nodiscard]] virtual const std::vector<Ordinate>& directions() const = 0;
  [[nodiscard]] virtual std::vector<double> intensities(const Index& cell) const = 0;
  [[nodiscard]] virtual Flow flow(int axis, int layer) const = 0;
  [[nodiscard]] virtual double field_divergence() const = 0;
  [[nodiscard]] virtual Totals totals() const = 0;
  [[nodiscard]] virtual Ledger ledger() const = 0;

  [[nodiscard]] virtual double extinction(const Index& cell) const = 0;
  [[nodiscard]] virtual Contents contents() const = 0;
  virtual void show(const Index& cell, double* fields) const = 0;

  // With these values, and the same Setup and initial state, a run goes on bit for bit.
  virtual void save(const Index& cell, double* values) const = 0;
  virtual void load(const Index& cell, const double* values) = 0;
  virtual void fit_intensities() = 0;                  // after a `load` of values that had none
  [[nodiscard]] virtual LayerFlows flows() const = 0;  // it is collective, with one sum
  virtual void resume(const Ledger& ledger) = 0;       // the same on every rank

  // In place of `load` and `resume`. It is collective.
  virtual void regrid(const SourceGrid& source, Ledger saved) = 0;

  Box block;
  double time = 0, zone_cycles = 0;
  std::int64_t steps = 0;
  std::optional<LayerFlows> saved_flows;  // they answer for `flow` from a restart to the next step
};

// Owns an AnySolver, which is copied with it.
struct SolverHandle : std::unique_ptr<AnySolver> {
  explicit SolverHandle(unique_ptr solver) : unique_ptr(std::move(solver)) {}
  SolverHandle(const SolverHandle& other) : unique_ptr(other->clone()) {}
  SolverHandle(SolverHandle&&) = default;
  SolverHandle& operator=(SolverHandle&&) = default;
  SolverHandle& operator=(const SolverHandle& other) { return *this = SolverHandle(other); }
};

// The library's own way to it.
struct Inside {
  template <class AnyCompiled, class... Arguments>
  static std::unique_ptr<AnySolver> make(const Arguments&... arguments) {
    return AnyCompiled::driver(arguments...);
  }

  template <class Solver>
  static const SolverHandle& of(const Solver& solver) {
    return solver.driver_;
  }
};

// driver/driver.hpp defines it: inline, or once in the library m1rad::compiled.
#ifdef M1RAD_COMPILED
#define M1RAD_ONCE
#else
#define M1RAD_ONCE inline
#endif

M1RAD_ONCE std::unique_ptr<AnySolver> make_driver(const Parameters& parameters,
                                                  std::shared_ptr<const Spacetime> metric,
                                                  std::shared_ptr<const Passes> passes,
                                                  const InitialData& initial);

}  // namespace m1rad::detail
