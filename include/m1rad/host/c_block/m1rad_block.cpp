// The C interface to a block. A host compiles this one file, as C++17 and with optimisation.
#include <memory>
#include <variant>

#include "m1rad/host/c_block/laws.hpp"

namespace {

using namespace m1rad;
namespace blocks = detail::blocks;

template <class... Parts>
using BlockWith = host::Block<blocks::ChosenLaws, M1, Parts...>;
using AnyBlock = std::variant<BlockWith<>, BlockWith<PhotonNumber>, BlockWith<RadiativeViscosity>,
                              BlockWith<PhotonNumber, RadiativeViscosity>>;

host::BlockOptions options_of(const m1rad_block_options& o) {
  host::BlockOptions options;
  const auto take = [](auto& to, auto given) { to = given == 0 ? to : given; };
  for (int d = 0; d < 3; ++d) {
    take(options.cells[d], o.cells[d]), take(options.spacing[d], o.spacing[d]);
    options.edges[d] = o.edges[d];
  }
  take(options.ghosts, o.ghosts), take(options.recon.theta, o.theta);
  take(options.lorentz_ceiling, o.lorentz_ceiling);
  take(options.field_ceilings.b2_over_rho, o.b2_over_rho);
  take(options.field_ceilings.b2_over_p, o.b2_over_p);
  take(options.viscosity.coefficient, o.viscosity);
  take(options.viscosity.least_length, o.least_length);
  return options;
}

AnyBlock block_of(const m1rad_block_options& o, double a_rad, const blocks::OwnedTable& table) {
  const m1rad_options& r = o.radiation;
  const host::Radiation<blocks::ChosenLaws> radiation{
      {{r.gamma}, a_rad, {o, detail::units_of(r), table}},
      {static_cast<host::Thermal>(r.thermal), static_cast<host::Energy>(r.energy)}};
  const auto with = [&](auto... parts) {
    return AnyBlock(host::Block(radiation, options_of(o), parts...));
  };
  if (o.photons == 0) return o.viscous == 0 ? with() : with(RadiativeViscosity{});
  return o.viscous == 0 ? with(PhotonNumber{}) : with(PhotonNumber{}, RadiativeViscosity{});
}

// Runs f, and returns nullptr or what went wrong.
template <class F>
const char* fault_in(const F& f) {
#ifdef __cpp_exceptions
  try {
    f();
  } catch (const std::bad_alloc&) {
    return "out of memory";
  } catch (...) {
    return "a function of the host's has thrown";
  }
#else
  f();
#endif
  return nullptr;
}

}  // namespace

struct m1rad_block {
  explicit m1rad_block(const m1rad_block_options& o)
      : a_rad(detail::has_units(o.radiation) ? detail::units_of(o.radiation).a_rad()
                                             : o.radiation.a_rad),
        table(o.table, detail::units_of(o.radiation)),
        any(block_of(o, a_rad, table)) {}

  double a_rad;
  blocks::OwnedTable table;
  AnyBlock any;
  const char* error = nullptr;  // of this interface, and not of the Block
};

namespace {

// Makes call(Block&), unless there is an error or an argument is not `given`.
template <class Call>
int made(m1rad_block* block, bool given, const Call& call) {
  const detail::ReturnToHost at_exit;
  if (m1rad_block_error(block) != nullptr) return M1RAD_INVALID_INPUT;
  block->error = given ? fault_in([&] { std::visit(call, block->any); }) : "an argument is null";
  return m1rad_block_error(block) == nullptr ? M1RAD_OK : M1RAD_INVALID_INPUT;
}

void add(m1rad_tally* sum, host::Tally tally) {
  if (sum != nullptr) *sum = tally += *sum;
}

Sym3<double> tensor_of(const double* t) { return {t[0], t[1], t[2], t[3], t[4], t[5]}; }

}  // namespace

m1rad_block* m1rad_block_create(const m1rad_block_options* options, const char** error) {
  const detail::ReturnToHost at_exit;
  std::unique_ptr<m1rad_block> block;
  const char* fault = options == nullptr ? "the options are null" : blocks::fault_of(*options);
  if (fault == nullptr) fault = fault_in([&] { block = std::make_unique<m1rad_block>(*options); });
  if (fault == nullptr) fault = m1rad_block_error(block.get());
  if (error != nullptr) *error = fault;
  return fault == nullptr ? block.release() : nullptr;
}

const char* m1rad_block_warning(const m1rad_block_options* options) {
  return options == nullptr ? "the options are null" : blocks::warning_of(*options);
}

void m1rad_block_destroy(m1rad_block* block) { delete block; }

const char* m1rad_block_error(const m1rad_block* block) {
  if (block == nullptr) return "the block is null";
  if (block->error != nullptr) return block->error;
  return std::visit([](const auto& b) { return b.error(); }, block->any);
}

double m1rad_block_a_rad(const m1rad_block* block) { return block == nullptr ? 0 : block->a_rad; }

// The first cell decides whether the host gives sizes.
int m1rad_block_set_metric(m1rad_block* block, m1rad_site_function site_at, void* context) {
  const auto site = [&](int where, int i, int j, int k) {
    m1rad_site there{{}, -1, -1};
    detail::clear_upper_halves();
    site_at(context, where, i, j, k, &there);
    return there;
  };
  const auto geometry = [&](int where, int i, int j, int k) {
    const m1rad_site there = site(where, i, j, k);
    return there.weight < 0 ? host::geometry(there.g) : host::geometry(there.g, there.weight);
  };
  const auto size = [&](int where, int i, int j, int k) { return site(where, i, j, k).size; };
  const auto set = [&](auto& b) {
    size(M1RAD_CENTRE, 0, 0, 0) < 0 ? b.set_metric(geometry) : b.set_metric(geometry, size);
  };
  return made(block, site_at != nullptr, set);
}

int m1rad_block_set_slices(m1rad_block* block, m1rad_slice_function slice_at, void* context) {
  const auto given = [&](int where, int i, int j, int k) {
    m1rad_slice there{};
    detail::clear_upper_halves();
    slice_at(context, where, i, j, k, &there);
    return there;
  };
  const auto slice = [&](int where, int i, int j, int k) {
    const m1rad_slice s = given(where, i, j, k);
    return host::Slice<double>{s.lapse, {s.shift[0], s.shift[1], s.shift[2]}, tensor_of(s.metric)};
  };
  const auto curvature = [&](int i, int j, int k) {
    return tensor_of(given(M1RAD_CENTRE, i, j, k).curvature);
  };
  return made(block, slice_at != nullptr, [&](auto& b) { b.set_slices(slice, curvature); });
}

int m1rad_block_set_floors(m1rad_block* block, m1rad_field floors) {
  const auto floor = [&floors](int i, int j, int k) {
    const auto least = [&](int c) { return blocks::view_of(floors)({i, j, k}, c); };
    return host::CellFloor{least(0), least(1), least(2)};
  };
  return made(block, floors.data != nullptr, [&](auto& b) { b.set_floors(floor); });
}

int m1rad_block_set_radii(m1rad_block* block, m1rad_field radii) {
  const auto radius = [&radii](int i, int j, int k) { return blocks::view_of(radii)({i, j, k}); };
  return made(block, radii.data != nullptr, [&](auto& b) { b.set_radii(radius); });
}

int m1rad_block_fluxes(m1rad_block* block, const m1rad_fields* fields, double dt,
                       m1rad_tally* tally) {
  return made(block, fields != nullptr, [&](auto& b) { add(tally, b.fluxes(*fields, dt)); });
}

int m1rad_block_entropy_fluxes(m1rad_block* block, const m1rad_fields* fields) {
  return made(block, fields != nullptr, [&](auto& b) { b.entropy_fluxes(*fields); });
}

int m1rad_block_add_source(m1rad_block* block, const m1rad_fields* fields, double dt) {
  return made(block, fields != nullptr, [&](auto& b) { b.add_source(*fields, dt); });
}

int m1rad_block_exchange(m1rad_block* block, const m1rad_fields* fields, double dt, double carry,
                         m1rad_tally* tally) {
  return made(block, fields != nullptr,
              [&](auto& b) { add(tally, b.exchange(*fields, dt, carry)); });
}

int m1rad_block_invert(m1rad_block* block, const m1rad_fields* fields, const int lower[3],
                       const int upper[3], m1rad_tally* tally) {
  const auto invert = [&](auto& b) {
    add(tally, b.invert(*fields, {lower[0], lower[1], lower[2]}, {upper[0], upper[1], upper[2]}));
  };
  return made(block, fields != nullptr && lower != nullptr && upper != nullptr, invert);
}

int m1rad_block_to_conserved(m1rad_block* block, const m1rad_fields* fields) {
  return made(block, fields != nullptr, [&](auto& b) { b.to_conserved(*fields); });
}

int m1rad_block_share_pressure(m1rad_block* block, const m1rad_fields* fields) {
  return made(block, fields != nullptr, [&](auto& b) { b.share_pressure(*fields); });
}

int m1rad_block_fill_ghosts(m1rad_block* block, const m1rad_fields* fields, int axis, int upper,
                            int kind) {
  return made(block, fields != nullptr,
              [&](auto& b) { b.fill_ghosts(*fields, axis, upper != 0, kind); });
}

int m1rad_block_time_step(m1rad_block* block, double courant, double* dt) {
  return made(block, dt != nullptr, [&](auto& b) { *dt = b.time_step(courant); });
}

int m1rad_block_luminosity(m1rad_block* block, int axis, int index, double* luminosity) {
  return made(block, luminosity != nullptr,
              [&](auto& b) { *luminosity = b.luminosity(axis, index); });
}

int m1rad_block_optical_depth(m1rad_block* block, const m1rad_fields* fields, int axis, int upper,
                              m1rad_field depth) {
  return made(block, fields != nullptr,
              [&](auto& b) { b.optical_depth(*fields, axis, upper != 0, depth); });
}
