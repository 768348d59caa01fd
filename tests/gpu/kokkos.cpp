// Solver and a host's pack on Kokkos's default execution space, against the CPU's own executor.
#include "m1rad/kokkos.hpp"

#include "gpu/difference.hpp"
#include "gpu/pack_host.hpp"
#include "workloads.hpp"

// The pack of docs/gpu.md, in Views that its functions capture. Returns E/T^4, which is a_rad.
double radiation_constant(const m1rad::host::Radiation<m1rad::OpacityPerLength>& radiation) {
  using namespace m1rad;
  const int blocks = 2;
  using Array = Kokkos::View<double*****>;
  const Array w("w", blocks, 10, 1, 14, 14), u("u", blocks, 10, 1, 14, 14),
      B("B", blocks, 3, 1, 14, 14), flux;
  const Kokkos::View<double*> dx("spacings", blocks);
  Kokkos::deep_copy(dx, 0.1);
  for (const int n : {0, 4})
    Kokkos::deep_copy(Kokkos::subview(w, Kokkos::ALL, n, 0, Kokkos::ALL, Kokkos::ALL), 3.0);
  const auto block_at = KOKKOS_LAMBDA(int m) {
    return host::UniformBlock{{4 + 0.8 * m, 0, 0}, {dx(m), dx(m), 1}};
  };
  host::BlockPack pack(OnKokkos<>{}, radiation, host::BlockOptions{{8, 8, 1}, 3});
  pack.set_uniform_blocks(blocks, CartesianKerrSchild{0.9}, block_at);
  pack.share_pressure(host::fields_of({0, 4, 1, 5, 9}, w, u, B, flux, flux, flux));
  const auto here = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace{}, w);
  return here(1, 5, 0, 4, 6) / std::pow(here(1, 4, 0, 4, 6) / 9, 4);
}

int main(int argc, char** argv) try {
  using namespace m1rad;
  const Kokkos::ScopeGuard kokkos(argc, argv);
  const Index cells{16, 8, 4};
  const double solver = difference(stepped(workloads::mhd(cells)(), 3),
                                   stepped(workloads::mhd<RunsOn<OnKokkos<>>>(cells)(), 3));
  const double pack =
      pack_host::difference(pack_host::result_on<Cpu>(), pack_host::result_on<OnKokkos<>>());
  fmt::print("The Solvers differ by {:.2g}, and the packs by {:.2g}.\n", solver, pack);
  const double views = std::abs(radiation_constant(pack_host::grey) - 1);
  return solver < device_tolerance && pack < device_tolerance && views < 1e-12 ? 0 : 1;
} catch (const std::exception& error) {
  return std::puts(error.what()), 1;
}
