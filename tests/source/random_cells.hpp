// Seeded random cells over the ranges of docs/exchange.md, in units where a_rad = 1.
#pragma once

#include <random>
#include <vector>

#include "m1rad/closure/eddington.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "m1rad/opacity/table.hpp"
#include "source/defining.hpp"
#include "support/cell_table.hpp"

namespace cells {

using namespace m1rad;
using namespace m1rad::detail;
using defining::Input;

// A table with a peak at each decade of T: 1000 times the floor, and 0.1 decades wide at its foot.
inline const TabulatedOpacity& bumpy_table() {
  constexpr int nodes = 20 * 16 + 1;
  static const std::array<double, 2> ln_rho{std::log(1e-80), std::log(1e80)};
  static std::array<double, nodes> ln_T;
  static std::array<Opacities<double>, 2 * nodes> ln_kappa;
  static const TabulatedOpacity table = [] {
    for (int j = 0; j < nodes; ++j) {
      ln_T[j] = std::log(1e-12) + j * std::log(10.0) / 20;
      const double ln_peak = j % 20 == 0 ? std::log(1e3) : 0;
      ln_kappa[j] = ln_kappa[nodes + j] = {ln_peak, ln_peak};
    }
    return TabulatedOpacity{
        {ln_rho.data(), 2, 1e-80, 1e80}, {ln_T.data(), nodes, 1e-12, 1e4}, ln_kappa.data()};
  }();
  return table;
}

// Power laws, plus a multiple of Compton exchange and of the table. One type serves every test, so
// the exchange is compiled once. Compton exchange brings the extinction that it needs.
template <class Real>
struct Law {
  using real_type = Real;
  LocalOpacity<Real> local;
  Real compton, bumpy;
  Real cut_off = Real(0);  // below this T there is no opacity
  const TabulatedOpacity* table = &bumpy_table();

  template <class Number>
  M1RAD_HD Opacities<Number> operator()(const Conditions<Number>& at) const {
    using m1rad::detail::any;  // CUDA has one too
    Opacities<Number> k = local(at);
    if (any(bumpy > Real(0))) k = k + Number(bumpy) * (*table)(at);
    if (any(compton > Real(0))) {
      const Number heating = Number(compton) * ThermalCompton(Units{})(at).absorption;
      k = {k.absorption + heating, max(k.extinction, min(k.absorption, k.extinction) + heating)};
    }
    return select(at.T < Number(cut_off), Opacities<Number>{Number(0), Number(0)}, k);
  }

  template <class Number>
  M1RAD_HD Mask<Number> outside_table(const Conditions<Number>& at) const {
    return Number(bumpy) > Number(0) && table->outside_table(at);
  }

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.local...), f(s.compton...), f(s.bumpy...), f(s.cut_off...);
  }
};

struct Cell {
  Medium<Law<double>> medium;
  Input in;
  bool eddington = false;
};

inline Law<double> grey(double absorption, double scattering) {
  return {{{absorption, 0, 0, 0}, {scattering, 0, 0, 0}, 1, 1, 1}, 0, 0};
}

// A cell from its gas and its comoving radiation, with dt = 1.
inline Cell cell_of(const Medium<Law<double>>& medium, const GasState<double>& gas,
                    const Comoving<double>& light, const Vec3<double>& B = {},
                    bool eddington = false) {
  const double W = lorentz_factor(gas.u);
  const Stress<double> R =
      eddington ? stress(Eddington{}, light, gas.u, W) : stress(M1{}, light, gas.u, W);
  return {medium, {magnetised_conserved(medium.gas, gas, B), R.row, gas, 1, B}, eddington};
}

template <class Real>
ExchangeInput<Real> without_field(const ExchangeInput<Real, Vec3<Real>>& in) {
  return {in.gas, in.radiation, in.guess, in.dt, {}};
}

// Powers of ten.
struct Decades {
  double from, to;
};

struct Group {
  const char* name;
  Decades u, T, energy_ratio, emission_ratio, depth, flux{-3, 0};
};

inline constexpr std::array<Group, 11> groups{{
    {"thin", {-3, 0.3}, {-5, -1}, {-2, 2}, {-2, 2}, {-8, -2}, {-1, 0}},
    {"disk", {-2, -0.2}, {-7, -4}, {0, 4}, {-0.05, 0.05}, {0, 4}, {-5, -2}},
    {"stiff", {-3, 0.3}, {-6, 0}, {-4, 4}, {-8, 8}, {0, 10}},
    {"radiation_dominated", {-3, 0.3}, {-4, 0}, {4, 10}, {-6, 2}, {-8, 6}},
    {"gas_dominated", {-3, 0.3}, {-6, 0}, {-14, -4}, {-4, 8}, {-4, 8}},
    {"beam", {-3, 0.3}, {-5, 0}, {-3, 5}, {-10, 0}, {-5, 5}, {-8, -2}},
    {"fast", {0.3, 1.7}, {-3, 1}, {-4, 4}, {-4, 4}, {-4, 6}},
    {"magnetised", {-2, 1}, {-4, 0}, {-4, 6}, {-4, 4}, {-4, 6}},
    {"kramers", {-3, 0.3}, {-7, -1}, {-4, 6}, {-6, 6}, {-4, 6}},
    {"compton", {-3, 0.3}, {-7, -1}, {-4, 6}, {-6, 8}, {-4, 6}},
    {"bumpy", {-3, 0.3}, {-7, -1}, {-4, 6}, {-6, 6}, {-6, 4}},
}};

class Draw {
 public:
  explicit Draw(unsigned seed) : engine_(seed) {}

  // From the engine's bits alone, which are the same in every standard library.
  double uniform() { return std::ldexp(static_cast<double>(engine_() >> 11U), -53); }
  double among(Decades d) { return std::pow(10.0, d.from + (d.to - d.from) * uniform()); }

  Vec3<double> vector(double length) {
    const double z = 2 * uniform() - 1;
    const double angle = 2 * std::acos(-1.0) * uniform();
    const double r = std::sqrt(1 - z * z);
    return length * Vec3<double>{r * std::cos(angle), r * std::sin(angle), z};
  }

  Cell cell(const Group& group, double gamma, bool eddington = false) {
    const std::string_view name = group.name;
    const double T = among(group.T);
    const double J = square(T * T) / among(group.emission_ratio);
    const double rho = (gamma - 1) * J / (T * among(group.energy_ratio));
    const Vec3<double> u = vector(among(group.u));
    const double flux = name == "beam" ? 1 - among(group.flux) : among(group.flux);
    const Vec3<double> f = vector(eddington ? flux / 2 : flux);
    const Vec3<double> B = vector(name == "magnetised" ? std::sqrt(rho * among({-3, 2})) : 0);
    return cell_of({{gamma}, 1, law(group, rho, T)}, {rho, rho * T, u}, {J, f}, B, eddington);
  }

 private:
  // One cell in ten only scatters, and one in ten only absorbs.
  Law<double> law(const Group& group, double rho, double T) {
    const std::string_view name = group.name;
    const double depth = among(group.depth);
    const double kind = uniform();
    const double share = kind < 0.1 ? 0 : (kind < 0.2 ? 1 : among({-6, 0}));
    Law<double> result = grey(share * depth, (1 - share) * depth);
    if (name == "kramers" || name == "compton") {
      result.local = {{share * depth, 2, -3.5, 0}, result.local.scattering, rho, T, 1};
    }
    if (name == "compton")
      result.compton = depth / Thomson(Units{})(Conditions<double>{rho, T, T}).extinction;
    if (name == "bumpy") result = {grey(0, (1 - share) * depth).local, 0, share * depth / rho};
    return result;
  }

  std::mt19937_64 engine_;
};

}  // namespace cells
