// All of a Solver that takes long to compile. A program can do that once, in a file that says
//   template struct m1rad::Compiled<MySolver::Scheme>;
// Other files that declare this `extern` compile no pass. Solvers that differ only in their
// integrator, their number of Ordinates, or a metric that is not flat, have one Scheme.
#pragma once

#include "m1rad/solver/any_solver.hpp"
#include "m1rad/solver/passes_of.hpp"
#include "m1rad/solver/spacetime.hpp"
#ifndef M1RAD_COMPILED
#include "m1rad/solver/driver/driver.hpp"
#endif

namespace m1rad {

// A Solver With<RunsOn<Gpu>> keeps its state on that device, and runs there. See docs/gpu.md.
template <class Device>
struct RunsOn : detail::Part<RunsOn<Device>> {};

namespace detail {

template <class System, Space space, class ReconType, class Flux, class OpacityType, class Device>
struct Scheme {
  using Recon = ReconType;
  using Opacity = OpacityType;
  static constexpr unsigned traits = System::traits;
  using Passes = PassesOf<System, space, Recon, Flux, Device>;
};

template <class Device>
Device* device_of(const RunsOn<Device>* system);
Cpu* device_of(const void* system);

template <class System>
using DeviceOf = std::remove_pointer_t<decltype(device_of(std::declval<System*>()))>;

}  // namespace detail

template <class Scheme>
struct Compiled {
 private:
  friend struct detail::Inside;

  static std::unique_ptr<detail::AnySolver> driver(const detail::Parameters& parameters,
                                                   std::shared_ptr<const detail::Spacetime> metric,
                                                   const typename Scheme::Recon& recon,
                                                   const typename Scheme::Opacity& opacity,
                                                   const detail::InitialData& initial);
};

template <class Scheme>
std::unique_ptr<detail::AnySolver> Compiled<Scheme>::driver(
    const detail::Parameters& parameters, std::shared_ptr<const detail::Spacetime> metric,
    const typename Scheme::Recon& recon, const typename Scheme::Opacity& opacity,
    const detail::InitialData& initial) {
  const Medium<typename Scheme::Opacity> medium{parameters.gas, parameters.a_rad, opacity};
  std::shared_ptr<const detail::Passes> passes(new
                                               typename Scheme::Passes(parameters, medium, recon));
  return detail::make_driver(parameters, std::move(metric), std::move(passes), initial);
}

}  // namespace m1rad
