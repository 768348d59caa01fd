// The dynamo on the grid. It is slow beside a step, so it is found once, from the step's first
// state. It adds to the electric field on the azimuthal edges, and changes the flux through the
// azimuthal faces, of which each cell has one. Neither makes a divergence.
#pragma once

#include <vector>

#include "m1rad/scheme/field/dynamo.hpp"
#include "m1rad/solver/field/edges.hpp"
#include "m1rad/solver/mesh/geometry.hpp"
#include "m1rad/solver/point.hpp"

namespace m1rad::detail {

class DynamoField {
 public:
  static constexpr int doubles_per_cell =
      PackArray<DynamoSite>::size + StencilArray<DynamoDrive>::size + 2;

  DynamoField() = default;

  template <class Metric>
  DynamoField(const Metric& metric, const Domain& domain, const DynamoRates& rates)
      : rates_(rates) {
    if (rates.growth == 0 && rates.damping == 0) return;
    sites_ = PackArray<DynamoSite>(domain.block);
    drives_ = {domain.places(at_centres, 1), domain.block.lower[0]};
    moments_.resize(2 * row_length(domain) * domain.grid.y.cells);
    domain.block.for_each([&](const Index& cell) {
      const Point at(metric, domain.grid.centre(cell));
      sites_.set(cell, dynamo_site(rates.spin, at.x.x, at.x.y, at.g.ss.zz));
    });
  }

  // It is collective.
  template <class AnySystem, class AnyMesh>
  void prepare(const AnySystem& system, const AnyMesh& mesh, const CellArray<AnySystem>& cells,
               Ghosts& ghosts) {
    if (sites_.empty()) return;
    sum_moments(mesh, cells);
    for_each_strip(mesh.domain.block,
                   [&](const Box& strip) { set_drives(system, mesh.domain, cells, strip); });
    for (const int d : mesh.domain.directions) ghosts.extend(mesh.domain, drives_, at_centres, d);
  }

  // E_phi = -dA_phi/dt, the mean of an edge's four cells, for this share of the step.
  void add_growth(double share, const Box& strip, StencilArray<Vec3>& edges) const {
    if (sites_.empty()) return;
    for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
      const auto pair = [&](std::ptrdiff_t row) {
        return drives_.load(first, row).growth + drives_.load(first, row - 1).growth;
      };
      Vec3<Pack> E = edges.load(first);
      E.z = E.z - (share / 4) * (pair(0) + pair(-drives_.stride(1)));
      edges.store(first, whole_pack, E);
    });
  }

  // Never past 0.
  template <class Faces>
  void damp(double time, const Box& strip, Faces& azimuthal) const {
    if (sites_.empty()) return;
    for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
      auto face = azimuthal.load(first);
      face.B = face.B / (1 + time * drives_.load(first).damping);
      azimuthal.store(first, whole_pack, face);
    });
  }

 private:
  static std::size_t row_length(const Domain& domain) {
    const std::size_t packs = (domain.block.extent(0) + pack_width - 1) / pack_width;
    return packs * pack_width;
  }

  // The mass of a cell, which is followed by that times z^2 a row later.
  [[nodiscard]] double* moments_at(const Domain& domain, int i, int j) {
    return &moments_[2 * row_length(domain) * j + (i - domain.block.lower[0])];
  }

  // Leaves their sums over theta in the first row. Each value comes from one rank, and they are
  // summed in order: no bit depends on the ranks.
  template <class AnyMesh, class Cells>
  void sum_moments(const AnyMesh& mesh, const Cells& cells) {
    const Domain& domain = mesh.domain;
    if (domain.ranks.size() > 1) std::ranges::fill(moments_, 0.0);
    for_each_strip(domain.block, [&](const Box& strip) {
      for_each_pack(strip, [&](const Index& first, int /*lanes*/) {
        const Pack mass = cells.load(first).gas.rho * density_of(mesh, first);
        double* to = moments_at(domain, first[0], first[1]);
        store_pack(mass, to), store_pack(mass * square(sites_[first].z), to + row_length(domain));
      });
    });
    domain.ranks.sum_each(moments_);
    const std::size_t both = 2 * row_length(domain);
    for (std::size_t i = 0; i < both; i += pack_width) {
      Pack sum(0.0);
      for (std::size_t at = i; at < moments_.size(); at += both)
        sum = sum + load_pack(&moments_[at]);
      store_pack(sum, &moments_[i]);
    }
  }

  template <class AnySystem>
  M1RAD_NOINLINE M1RAD_FLATTEN void set_drives(const AnySystem& system, const Domain& domain,
                                               const CellArray<AnySystem>& cells,
                                               const Box& strip) {
    for_each_pack(strip, [&](const Index& first, int lanes) {
      const double* sums = moments_at(domain, first[0], 0);
      Cell<AnySystem, Pack> cell = cells.load(first);
      drives_.store(first, first_bits(lanes),
                    dynamo_drive(rates_, sites_[first],
                                 load_pack(sums + row_length(domain)) / load_pack(sums), cell.gas.u,
                                 cell.B, cell.gas.p + system.brightness(cell) / 3));
    });
  }

  DynamoRates rates_;
  PackArray<DynamoSite> sites_;  // empty if it is off
  StencilArray<DynamoDrive> drives_;
  std::vector<double> moments_;
};

}  // namespace m1rad::detail
