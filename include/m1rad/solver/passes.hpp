// What the driver knows of a Solver's physics: its variables, and the passes over a block. All that
// depends on a policy is behind this class, and the driver is compiled once.
#pragma once

#include <string>
#include <vector>

#include "m1rad/block/passes/accounts.hpp"
#include "m1rad/block/passes/boundaries.hpp"
#include "m1rad/closure/directions.hpp"
#include "m1rad/solver/setup.hpp"

namespace m1rad::detail {

class Passes {
 public:
  virtual ~Passes() = default;

  // One cell, of arrays that are mapped.
  [[nodiscard]] virtual State state(const Span& cells, const Index& at) const = 0;
  virtual void show(const Span& cells, const Index& at, double* fields) const = 0;
  // It returns what is wrong with the state, or nullptr.
  virtual const char* set_cell(const Span& cells, const Index& at,
                               const StateWithIntensity& state) const = 0;
  // Gives a cell the intensities of its moments, as M1 has them.
  virtual void fit_intensities(const Span& cells, const Index& at) const = 0;
  // Sets the cell's `derived` variables, and before them, if asked, the conserved ones.
  virtual void derive(const Span& cells, const Span& U, const Index& at, bool conserve) const = 0;
  // sums <- keep sums + add (the cell's rates of change under this power)
  virtual void heat(const Span& cells, const Span& sums, const Index& at, const Heating& power,
                    double keep, double add) const = 0;

  // The passes, in the order of a stage. See block/passes/.
  virtual void run(const Storage& s, const TieLines& wall) const = 0;
  virtual void run(const Storage& s, const Diode& end) const = 0;
  virtual void run(const Storage& s, const Irradiate& end) const = 0;
  virtual void reflect_intensities(const Storage& s, const Box& ghosts, int reversed) const = 0;
  virtual void weigh_dynamo(const Storage& s) const = 0;
  virtual void drive_dynamo(const Storage& s, const DynamoRates& rates) const = 0;
  virtual void set_columns(const Storage& s, const Box& sites) const = 0;
  // It returns the largest sum over axes of (signal speed / cell width).
  [[nodiscard]] virtual double add_fluxes_and_sources(const Storage& s, const Box& sites) const = 0;
  // What needs all of those: their fourth-order correction, or the intensities' rates.
  virtual void finish_fluxes(const Storage& s) const = 0;
  virtual void run(const Storage& s, const CloseWall& wall) const = 0;
  virtual void set_emf(const Storage& s, bool again) const = 0;
  virtual void average_ring(const Storage& s, const Box& first, const Span& whole) const = 0;
  virtual void advance_field(const Storage& s, bool again) const = 0;
  virtual void prolong_field(const Storage& s) const = 0;
  virtual void average_groups(const Storage& s) const = 0;
  // It returns the worst `outcome`.
  [[nodiscard]] virtual double update_cells(const Storage& s, bool again) const = 0;
  virtual void spread_marks(const Storage& s) const = 0;
  virtual void correct_to_first_order(const Storage& s) const = 0;
  [[nodiscard]] virtual double sound_rate(const Storage& s, int d, const Box& faces) const = 0;
  // It returns whether a cell has a demand.
  [[nodiscard]] virtual bool demand_energy(const Storage& s) const = 0;
  virtual void donate_energy(const Storage& s) const = 0;
  [[nodiscard]] virtual Counts<double> count_events(const Storage& s) const = 0;
  [[nodiscard]] virtual Additions<double> sum_additions(const Storage& s) const = 0;
  [[nodiscard]] virtual SurfaceFlow<double> sum_flow(const Storage& s, const Box& faces,
                                                     const SumFlow& sum) const = 0;
  // Why a cell was lost, and how to replay its solve.
  [[nodiscard]] virtual std::array<std::string, 2> explain_loss(const Storage& s,
                                                                const Index& cell) const = 0;

  // At one end of a patch of subcycling.
  virtual void interpolate(const Storage& s, bool upper, const StateStorage& a,
                           const StateStorage& b, double weight, int offset) const = 0;
  virtual void reflux(const Storage& fine, bool upper, const Storage& coarse,
                      const Span& flux_register) const = 0;
  // Adds to the register, or if `donates` gives what is in it.
  virtual void settle_demand(const Storage& s, bool upper, const Span& demanded,
                             bool donates) const = 0;

  [[nodiscard]] bool has(unsigned trait) const { return (traits & trait) != 0; }
  [[nodiscard]] int directions() const { return static_cast<int>(ordinates.directions.size()); }
  [[nodiscard]] bool radiative() const { return closure != "none"; }

  const Memory* memory = nullptr;
  std::string closure;
  DirectionSet ordinates;  // their intensities end `cell`
  unsigned traits = 0;
  Space space{};
  int ghosts = 0;
  bool corrected = false;  // its fluxes are corrected to fourth order
  std::vector<Variable> cell, conserved, on_faces, shown;
  int flux_size = 0, raw_flux_size = 0, source_size = 0, transfer_size = 0;
};

inline bool drives_dynamo(const Parameters& parameters, const Passes& passes) {
  const DynamoRates& rates = parameters.dynamo;
  return passes.has(trait::dynamo) && (rates.growth != 0 || rates.damping != 0);
}

inline std::string name_of(const Variable& variable, const std::vector<Tracer>& tracers) {
  std::string name = variable.name;
  if (variable.tracer >= 0) name += tracers.at(variable.tracer).name;
  if (variable.ordinate >= 0) name.append(std::to_string(variable.ordinate));
  if (variable.component >= 0) name += "xyz"[variable.component];
  return name;
}

}  // namespace m1rad::detail
