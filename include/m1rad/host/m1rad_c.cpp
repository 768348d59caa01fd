// The C interface. A host compiles this one file, as C++17 and with optimisation.
#include <cstdlib>
#include <new>

#include "m1rad/host/c_options.hpp"

struct m1rad_radiation {
  int closure;
  m1rad::host::Conventions conventions;
  m1rad::Medium<m1rad::detail::BuiltInOpacity> built_in;
  m1rad::detail::CalledOpacity called;
};

namespace {

using namespace m1rad;
namespace batch = host::batch;

static_assert(M1RAD_SAFE_PATH == int(Status::safe_path) &&
              M1RAD_OUTSIDE_TABLE == int(Status::outside_table) &&
              M1RAD_FLUX_LIMITED == int(Status::flux_limited) &&
              M1RAD_RADIATION_REPAIRED == int(Status::radiation_repaired) &&
              M1RAD_GAS_REPAIRED == int(Status::gas_repaired) &&
              M1RAD_APPROXIMATE == int(Status::approximate) &&
              M1RAD_INVALID_INPUT == int(Status::invalid_input) &&
              M1RAD_FAILED == int(Status::failed));

template <class... Views>
bool given(const Views&... views) {
  return ((views.data != nullptr) && ...);
}

bool given(const m1rad_primitives& P) { return given(P.rho, P.thermal, P.u, P.radiation); }

// A vector whose components all lie in one place has had its stride forgotten.
template <class... Views>
bool spread(const Views&... views) {
  return ((views.data == nullptr || views.component != 0) && ...);
}

bool spread(const m1rad_primitives& P) { return spread(P.u, P.radiation); }

template <class... Views>
bool complete(const Views&... views) {
  return ((given(views) && spread(views)) && ...);
}

// Makes the call with the closure that was chosen, and with the opacity if it `needs_opacity`.
template <bool needs_opacity, class Call>
Status dispatched(const m1rad_radiation& r, const Call& call) {
  const auto with = [&](const auto& opacity) {
    const Medium<std::decay_t<decltype(opacity)>> medium{r.built_in.gas, r.built_in.a_rad, opacity};
    return r.closure == M1RAD_M1 ? call(host::Radiation{medium, r.conventions, M1{}})
                                 : call(host::Radiation{medium, r.conventions, Eddington{}});
  };
  if constexpr (needs_opacity) {
    return r.called.function != nullptr ? with(OpacityFunction{r.called})
                                        : with(r.built_in.opacity);
  } else {
    return with(Transparent{});
  }
}

// Only an opacity function can throw.
template <bool needs_opacity, class Call>
int guarded(const m1rad_radiation* radiation, int count, bool valid, const Call& call) {
  if (radiation == nullptr || count < 0 || !valid) return M1RAD_INVALID_INPUT;
#ifdef __cpp_exceptions
  try {
    return static_cast<int>(dispatched<needs_opacity>(*radiation, call));
  } catch (...) {
    return M1RAD_FAILED;
  }
#else
  return static_cast<int>(dispatched<needs_opacity>(*radiation, call));
#endif
}

}  // namespace

m1rad_radiation* m1rad_create(const m1rad_options* options, const char** error) {
  const detail::ReturnToHost at_exit;
  const char* fault = options == nullptr ? "the options are null" : detail::fault_of(*options);
  void* memory = fault == nullptr ? std::malloc(sizeof(m1rad_radiation)) : nullptr;
  if (fault == nullptr && memory == nullptr) fault = "out of memory";
  if (error != nullptr) *error = fault;
  if (memory == nullptr) return nullptr;
  const m1rad_options& o = *options;
  const Units units = detail::units_of(o);
  return new (memory)
      m1rad_radiation{o.closure,
                      {static_cast<host::Thermal>(o.thermal), static_cast<host::Energy>(o.energy)},
                      {{o.gamma}, detail::has_units(o) ? units.a_rad() : o.a_rad, {o, units}},
                      {o.opacity, o.context}};
}

const char* m1rad_warning(const m1rad_options* options) {
  return options == nullptr ? "the options are null" : detail::warning_of(*options);
}

void m1rad_destroy(m1rad_radiation* radiation) { std::free(radiation); }

double m1rad_a_rad(const m1rad_radiation* radiation) {
  return radiation == nullptr ? 0 : radiation->built_in.a_rad;
}

int m1rad_to_conserved(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                       m1rad_array primitives, m1rad_array conserved) {
  const bool valid = complete(geometry.metric, primitives, conserved);
  return guarded<false>(radiation, count, valid, [&](const auto& r) {
    batch::to_conserved(r, count, geometry, primitives, conserved);
    return Status::ok;
  });
}

int m1rad_to_primitives(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                        m1rad_array conserved, m1rad_array primitives, int* statuses) {
  const bool valid = complete(geometry.metric, conserved) && spread(primitives);
  return guarded<false>(radiation, count, valid, [&](const auto& r) {
    return batch::to_primitives(r, count, geometry, conserved, primitives, statuses);
  });
}

int m1rad_flux(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
               m1rad_faces faces, m1rad_fluxes fluxes) {
  const bool valid = complete(geometry.metric, faces.left, faces.right) && given(faces.spacing) &&
                     spread(faces.fluid_frame, fluxes.radiation) && faces.direction >= 0 &&
                     faces.direction < 3 && (!given(faces.fluid_frame) || faces.along != 0);
  return guarded<true>(radiation, count, valid, [&](const auto& r) {
    batch::flux(r, count, geometry, faces, fluxes);
    return Status::ok;
  });
}

int m1rad_source(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                 m1rad_primitives primitives, m1rad_curvature curvature, m1rad_array sources) {
  const bool valid = complete(geometry.metric, primitives, sources) &&
                     given(curvature.connection) != given(curvature.derivatives);
  return guarded<false>(radiation, count, valid, [&](const auto& r) {
    batch::source(r, count, geometry, primitives, curvature, sources);
    return Status::ok;
  });
}

int m1rad_exchange(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                   m1rad_conserved conserved, m1rad_primitives primitives, double dt,
                   m1rad_array handed, int* statuses) {
  const bool valid =
      complete(geometry.metric, primitives, conserved.momentum, conserved.radiation) &&
      given(conserved.mass, conserved.energy) && spread(conserved.B, handed);
  return guarded<true>(radiation, count, valid, [&](const auto& r) {
    return batch::exchange(r, count, geometry, conserved, primitives, dt, handed, statuses);
  });
}

int m1rad_to_fluid_frame(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                         m1rad_primitives primitives, m1rad_array fluid_frame) {
  const bool valid = complete(geometry.metric, primitives, fluid_frame);
  return guarded<true>(radiation, count, valid, [&](const auto& r) {
    batch::to_fluid_frame(r, count, geometry, primitives, fluid_frame);
    return Status::ok;
  });
}

int m1rad_from_fluid_frame(const m1rad_radiation* radiation, int count, m1rad_geometry geometry,
                           m1rad_array fluid_frame, m1rad_primitives primitives) {
  const bool valid = complete(geometry.metric, fluid_frame, primitives.u, primitives.radiation);
  return guarded<false>(radiation, count, valid, [&](const auto& r) {
    batch::from_fluid_frame(r, count, geometry, fluid_frame, primitives);
    return Status::ok;
  });
}
