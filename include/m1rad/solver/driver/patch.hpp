// A patch: the arrays of a block of cells that step together, and the parts of a stage on them,
// each with the communication that it needs. Without subcycling a rank has one.
#pragma once

#include "m1rad/solver/driver/account.hpp"
#include "m1rad/solver/driver/geometry.hpp"
#include "m1rad/solver/driver/user_calls.hpp"
#include "m1rad/solver/halos/sweep_order.hpp"

namespace m1rad::detail {

// What no step changes. Copies of a Solver share it.
struct Problem {
  Parameters parameters;
  std::shared_ptr<const Spacetime> metric;
  std::shared_ptr<const Passes> passes;
};

inline StateStorage allocate_state(const Domain& domain, const Passes& passes,
                                   Allocator& allocate) {
  const auto size = [](const std::vector<Variable>& list) { return static_cast<int>(list.size()); };
  StateStorage state;
  state.cells = allocate(domain.places(at_centres, domain.ghosts), size(passes.cell), Layout::rows);
  state.conserved = allocate(domain.block, size(passes.conserved), Layout::tiles);
  for (int d = 0; d < 3; ++d)
    state.faces[d] =
        allocate(domain.places(on_faces(d), domain.ghosts), size(passes.on_faces), Layout::rows);
  return state;
}

class Patch {
 public:
  Patch(const Problem& problem, const Domain& its_domain)
      : ghosts(*problem.metric, its_domain, *problem.passes->memory), problem_(&problem) {}

  [[nodiscard]] const Domain& domain() const { return ghosts.domain; }

  M1RAD_COLD void allocate(Allocator& allocate) {
    const Passes& p = passes();
    const Domain& all = domain();
    const Box& block = all.block;
    const bool field = p.has(trait::field);
    Storage& s = storage;
    s.limits = problem_->parameters.limits;
    s.mesh = allocate_mesh(*problem_->metric, all, p, allocate);
    s.mesh.ring = ghosts.ring();
    s.start = allocate_state(all, p, allocate), s.latest = allocate_state(all, p, allocate);
    for (const int d : all.directions) {
      s.flux[d] = allocate(all.faces_across(d), p.flux_size, Layout::tiles);
      s.emergence[d] = allocate(all.faces_across(d), p.has(trait::ordinates) ? 2 : 0, Layout::rows);
      s.raw_flux[d] = allocate(all.faces_across(d, 1), p.raw_flux_size, Layout::tiles);
      s.face_emf[d] = allocate(all.places(on_faces(d), 1), field ? width_of<EmfSample<double>> : 0,
                               Layout::rows);
    }
    s.intensity_rates = allocate(block, p.directions(), Layout::tiles);
    s.unturned = allocate(block, p.space == Space::flat ? 0 : p.directions(), Layout::tiles);
    s.source = allocate(block, p.source_size, Layout::tiles);
    s.cell_emf = allocate(all.places(at_centres, 1), field ? 3 : 0, Layout::rows);
    s.emf = allocate(all.places(at_corners), field ? 3 : 0, Layout::rows);
    if (const Ring& ring = s.mesh.ring; ring.exists()) {
      const Box edges =
          layers(layers(block, ring.polar, 0), ring.around(), 0, all.extent[ring.around()]);
      ring_emf_ = allocate(edges, field ? 1 : 0, Layout::strided);
    }
    for (std::size_t n = 0; n < 2 && n + 1 < problem_->parameters.stages.size(); ++n)
      s.transfers[n] = allocate(block, p.transfer_size, Layout::tiles);
    s.flags = allocate(block, 1, Layout::tiles);
    s.marks = allocate(all.places(at_corners, 1), 1, Layout::rows);
    if (p.has(trait::contact)) {
      Box cells = all.places(at_centres, all.ghosts);
      cells.lower[0] &= -tile_width;  // whole packs are stored
      s.ram = allocate(cells, 1, Layout::rows);
      for (const int d : all.directions)
        s.columns[d] = allocate(cells, width_of<Column<double>>, Layout::rows);
    }
    for (const bool south : {false, true})
      s.group_means[int{south}] =
          allocate(about_cap(south), static_cast<int>(p.conserved.size()), Layout::rows);
    s.added = allocate(block, width_of<Added<double>>, Layout::tiles, false);
    if (drives_dynamo(problem_->parameters, p)) {
      s.dynamo_sites = allocate(block, 3, Layout::tiles);
      s.dynamo_drive = allocate(all.places(at_centres, 1), 2, Layout::rows);
      s.dynamo_moments = allocate(layers(block, 1, 0, all.extent[1]), 2, Layout::rows);
    }
  }

  // It throws InputError if the metric is unfit.
  M1RAD_COLD void tabulate() {
    const Spacetime& metric = *problem_->metric;
    const Box& block = domain().block;
    fall_rate_ = Tabulation(metric, ghosts, passes(), storage.mesh)();
    user_ghosts_ = {metric, domain()};
    if (passes().space == Space::flat) return;
    const View<Flags, Layout::tiles> flags(mapped(storage.flags, block, true));
    const View<DynamoSite, Layout::tiles> sites(mapped(storage.dynamo_sites, block, true));
    block.for_each([&](const Index& cell) {
      const Vec3<double> x = domain().grid.centre(cell);
      Flags<double> own{0};
      own.set(flag::inside_horizon, metric.hides(x));
      flags.store(site_of(cell), own);
      if (sites.empty()) return;
      const Point at = metric.point(x);
      sites.store(site_of(cell),
                  dynamo_site(problem_->parameters.dynamo.spin, at.x.x, at.x.y, at.g.ss.zz));
    });
  }

  // The explicit half of the stage `storage.step`, which starts at `time`. Returns the largest sum
  // over axes of (signal speed / cell width), or the rate of fall.
  double sweep(double time, const UserBoundary& user) {
    const std::array<Box, 6> parts = sweep_order(domain());
    std::size_t done = 0;
    double rate = 0;
    const auto add_next = [&] {
      if (const Box& sites = parts[done++]; sites.size() > 0) rate = max(rate, add_fluxes(sites));
    };
    fill_ghosts(time, user, add_next);
    while (done < parts.size()) add_next();
    passes().finish_fluxes(storage);
    if (storage.step.number == 0 && !storage.dynamo_sites.empty()) drive_dynamo();
    if (heating.function)
      ranks().together<InputError>([&] { heating.add(passes(), storage, time); });
    return ranks().max(std::max({rate, fall_rate_, rate_at_origin()}));
  }

  void close_walls() const {
    domain().for_each_edge([&](int d, bool upper) {
      if (is_conductor(d, upper) || is_lit_wall(d, upper))
        passes().run(storage, CloseWall{{d, upper, domain().ghosts}, is_lit_wall(d, upper)});
    });
  }

  // The EMF on the edges, `again` after FOFC.
  void set_emf(bool again) const {
    constexpr unsigned unseen = 1U << (offsetof(EmfSample<double>, unseen) / sizeof(double));
    const Domain& all = domain();
    for (const int along : all.directions) {
      if (all.directions.size() > 1) ghosts.extend(storage.cell_emf, at_centres, along);
      for (const int d : all.directions) {
        if (d != along) ghosts.extend(storage.face_emf[d], on_faces(d), along, false, unseen);
      }
      ghosts.finish();
    }
    passes().set_emf(storage, again);
    all.for_each_edge([&](int d, bool upper) { set_boundary_emf(d, upper); });
  }

  // The field on the faces, from the EMF.
  void advance_field(bool again) const {
    passes().advance_field(storage, again);
    share_group_means(2), passes().prolong_field(storage);
    if (storage.mesh.ring.exists())
      ghosts.extend_axial_flux(storage.latest.faces[storage.mesh.ring.axial]);
  }

  // The implicit half of the stage, `again` after FOFC. Returns this rank's worst `outcome`.
  [[nodiscard]] double update_cells(bool again) const {
    passes().average_groups(storage),
        share_group_means(static_cast<int>(passes().conserved.size()));
    return passes().update_cells(storage, again);
  }

  void share_marks() const {
    for (const int d : domain().directions)
      ghosts.share_along(storage.marks, at_centres, d, 1), ghosts.finish();
  }

  // No stage sees the end of the step, when a user's boundary or heating may have changed. This is
  // the rate of the gas's signals there.
  double final_rate(double time, const UserBoundary& user) {
    if (!user_ghosts_.anywhere && !heating.function) return 0;
    ++storage.step.number;
    fill_ghosts(time, user, [] {});
    double rate = 0;
    domain().for_each_edge([&](int d, bool upper) {
      if (domain().edge(d, upper) == Boundary::user)
        rate = std::max(rate, passes().sound_rate(storage, d, domain().end_faces(d, upper)));
    });
    for (const int d : domain().directions) {
      if (heating.function) rate = std::max(rate, passes().sound_rate(storage, d, domain().block));
    }
    --storage.step.number;
    return ranks().max(rate);
  }

  // What became of this rank's first lost cell, or "".
  [[nodiscard]] M1RAD_COLD std::string lost_cell() const {
    const Box& block = domain().block;
    const Span marks = mapped(storage.marks, block, false);
    std::optional<Index> lost;
    block.for_each([&](const Index& cell) {
      if (!lost && marks(cell) == outcome::lost) lost = cell;
    });
    if (!lost) return "";
    const auto [cause, advice] = passes().explain_loss(storage, *lost);
    return fmt::format(
        "{}: {}.\nBefore the step: {}{}{}",
        describe(*lost, problem_->metric->point(domain().grid.centre(*lost))), cause,
        describe(passes().state(mapped(storage.start.cells, block, false), *lost)),
        problem_->parameters.cfl > 1 ? "\nThe Courant number is above 1, which is unstable." : "",
        advice);
  }

  Storage storage;
  Ghosts ghosts;
  HeatSource heating;

 private:
  [[nodiscard]] const Passes& passes() const { return *problem_->passes; }
  [[nodiscard]] const Ranks& ranks() const { return domain().ranks; }

  [[nodiscard]] Span mapped(const Span& array, const Box& box, bool changed) const {
    return passes().memory->mapped(array, box, changed);
  }

  // The cell at a sphere's centre has sqrt(-g) = (dr/2)^2 and a face of area dr^2. That is twice
  // the area for its volume that a slab has, so its gas is drained twice as fast.
  [[nodiscard]] double rate_at_origin() const {
    const bool* reverses = ghosts.reflections[0][0].reverses;
    if (!(reverses[1] && reverses[2] && domain().at_edge(0, false))) return 0;
    return 2 * passes().sound_rate(storage, 0, layers(domain().block, 0, 1));
  }

  // The coarsened cells at one pole, and a layer of ghosts.
  [[nodiscard]] Box about_cap(bool south) const {
    return domain().coarsening.cap(domain().places(at_centres, 1), south);
  }

  void share_group_means(int variables) const {
    if (domain().coarsening.used == 0) return;
    for (const bool south : {false, true})
      ghosts.share_within(about_cap(south), storage.group_means[int{south}].slice(0, variables),
                          at_centres, 2, 1);
    ghosts.finish();
  }

  // A conductor has no EMF along it. On a polar axis the azimuthal edges have no length, and all
  // the others of a ring are one edge: they take their mean. So the flux through either stays.
  void set_boundary_emf(int d, bool upper) const {
    const Reflection& end = ghosts.reflections[d][int{upper}];
    if (!end.reverses[d] || end.symmetry_plane) return;
    const Box edges = layers(domain().places(at_corners), d, domain().end(d, upper));
    for (const int k : {(d + 1) % 3, (d + 2) % 3}) {
      const int around = 3 - d - k;
      if (around != end.around) {
        ghosts.copy({storage.emf.slice(k, 1), {}, edges});
      } else if (domain().evolves(around)) {
        const Box own = domain().end_faces(d, upper);
        ghosts.gather({ring_emf_, storage.emf.slice(k, 1), own}, around);
        passes().average_ring(storage, layers(own, around, own.lower[around]), ring_emf_);
      }
    }
  }

  [[nodiscard]] bool is_conductor(int d, bool upper) const {
    const Reflection& end = ghosts.reflections[d][int{upper}];
    return passes().has(trait::field) && end.reverses[d] && !end.symmetry_plane && !end.is_pole();
  }

  [[nodiscard]] bool is_lit_wall(int d, bool upper) const {
    return reflects(domain().edge(d, upper)) &&
           domain().radiation_edge(d, upper).kind != RadiationBoundary::Kind::as_gas;
  }

  // A lit wall's ghost cells are transparent, but the gas must meet its own image there.
  [[nodiscard]] double add_fluxes(const Box& sites) const {
    constexpr unsigned slope = 1U << (offsetof(Column<double>, slope) / sizeof(double));
    passes().set_columns(storage, sites);
    domain().for_each_edge([&](int d, bool upper) {
      if (!is_lit_wall(d, upper)) return;
      ghosts.copy({storage.columns[d], storage.columns[d], domain().beyond(d, upper), d, -1,
                   2 * domain().end(d, upper) - 1, 1, 0, slope});
    });
    return passes().add_fluxes_and_sources(storage, sites);
  }

  // All but those of Boundary::fixed. Only a flux correction reads the faces beyond the block. It
  // calls meanwhile() before it waits for the halos of the second axis, and of the third.
  void fill_ghosts(double time, const UserBoundary& user, const std::function<void()>& meanwhile) {
    const Passes& p = passes();
    const Domain& all = domain();
    const StateStorage& state = storage.before();
    if (user_ghosts_.anywhere)
      ranks().together<InputError>([&] { user_ghosts_.fill(p, all, state.cells, user, time); });
    for (const int d : all.directions) {
      ghosts.fill(state.cells, at_centres, p.cell, d);
      for (const int e : all.directions) {
        if (p.has(trait::field) && p.corrected)
          ghosts.fill(state.faces[e], on_faces(e), p.on_faces, d);
      }
      if (d > 0 && ghosts.messages.pending()) meanwhile();
      ghosts.finish();
      const bool lower = apply_boundary(d, false), upper = apply_boundary(d, true);
      // Only Hllc's stencil has diagonals, which must show what other blocks have there.
      if (!p.has(trait::contact) || !(lower || upper || ghosts.skips_corners(d))) continue;
      for (int e = 0; e < d; ++e) {
        if (all.evolves(e)) ghosts.share_along(state.cells, at_centres, e, all.ghosts);
        ghosts.finish();
      }
    }
  }

  // Does what a boundary asks beyond a copy, if the block ends there. Returns whether it asks any.
  [[nodiscard]] bool apply_boundary(int d, bool upper) const {
    using Kind = RadiationBoundary::Kind;
    const End end{d, upper, domain().ghosts};
    const auto& [kind, x, T_colour] = domain().radiation_edge(d, upper);
    const double energy = problem_->parameters.a_rad * square(square(x));
    const Irradiate lit{
        end, {kind == Kind::temperature ? energy : 0, kind == Kind::flux ? x : 0, T_colour}};
    const bool diode = domain().edge(d, upper) == Boundary::diode;
    if (domain().at_edge(d, upper)) {
      if (const int bits = ghosts.reflections[d][int{upper}].bits(); bits != 0)
        passes().reflect_intensities(storage, domain().beyond(d, upper), bits);
      if (is_conductor(d, upper)) passes().run(storage, TieLines{end, passes().corrected});
      if (diode) passes().run(storage, Diode{end});
      if (kind != Kind::as_gas) passes().run(storage, lit);
    }
    return is_conductor(d, upper) || diode || kind != Kind::as_gas;
  }

  // Each moment comes from one rank.
  void drive_dynamo() const {
    const Span& moments = storage.dynamo_moments;
    const Box all = layers(domain().block, 1, 0, domain().extent[1]);
    if (ranks().size() > 1) ghosts.copy({moments, {}, all});
    passes().weigh_dynamo(storage);
    if (ranks().size() > 1) {
      const Span own = mapped(moments, all, true);
      ranks().sum_each(&own(all.lower), own.stride[1] * all.extent(1));
    }
    passes().drive_dynamo(storage, problem_->parameters.dynamo);
    for (const int d : domain().directions)
      ghosts.extend(storage.dynamo_drive, at_centres, d, true), ghosts.finish();
  }

  const Problem* problem_;
  UserGhosts user_ghosts_;
  Array ring_emf_;  // along a polar axis, from all around it
  double fall_rate_ = 0;
};

}  // namespace m1rad::detail
