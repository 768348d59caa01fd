// A magnetised disc below the Eddington rate, which starts as Novikov and Thorne's: the problem of
// examples/thin_disc.cpp.
#pragma once

#include "m1rad/metric/maps.hpp"
#include "problems/disc.hpp"
#include "problems/novikov_thorne.hpp"

namespace problems {

// theta = (pi/2) (1 + sinh(k (2 x2 - 1)) / sinh k). Cells at the equator are k / sinh k times as
// wide as uniform ones.
struct SinhTheta {
  double k = 4;
  static constexpr Symmetry symmetry{true, false, true};

  template <class Real>
  Vec3<Real> operator()(const Vec3<Real>& x) const {
    return {x.x, std::numbers::pi / 2 * (1 + math::sinh(k * (2 * x.y - 1)) / math::sinh(k)), x.z};
  }
};

struct ThinDisc {
  double spin = 0;
  double solar_masses = 10;
  double mdot = 0.3;  // the steady disc's luminosity, over Eddington's

  static constexpr double alpha = 0.25;  // the stress over the pressure that sets its density
  static constexpr double outer_edge = 80;
  static constexpr double loop_period = 0.6;  // of two field loops, in ln r

  using Metric = Mapped<Mapped<KerrSchild, LogRadius>, SinhTheta>;

  // It has the gas, the opacities and the floors of a Disc.
  [[nodiscard]] Disc gas() const { return {spin, solar_masses, 0.05 / solar_masses}; }
  [[nodiscard]] double eddington() const {
    return gas().units().eddington_luminosity(Disc::kappa_es);
  }
  [[nodiscard]] NovikovThorne steady() const { return {spin}; }
  [[nodiscard]] double accretion_rate() const { return mdot * eddington() / steady().efficiency(); }

  template <class Scheme>
  [[nodiscard]] auto solver(const Index& cells, double cfl, Scheme /*scheme*/) const {
    using Plain = example::SolverOf<Scheme, Metric, M1, Minmod, decltype(gas().opacity())>;
    using DiscSolver = typename Plain::template With<MagneticField, Dynamo, RadiativeViscosity>;
    DiscSolver made(
        gas().setup<DiscSolver>(cells, cfl,
                                {{KerrSchild{spin}, LogRadius{}},
                                 SinhTheta{4 - 1.25 * std::log(std::max(mdot, 0.1) / 0.3)}},
                                200),
        [this](const Point& at) { return initial(at); },
        [this](const Point& at) {
          return Vec3<double>{0, 0, loops(at.x.x, at.x.y)};
        });
    made.set_floors(Disc::floor);
    return made;
  }

 private:
  struct Column {
    double height, rho, P;  // the last two in the midplane
  };

  // A polytrope of index 3, whose radiation has the share kappa F / g_z of the pressure. Alpha
  // times the integral of P is the stress, 4 F / (3 Omega) (Shakura & Sunyaev 1973).
  [[nodiscard]] Column column(double r) const {
    if (r <= steady().inner_edge() || r >= outer_edge) return {};
    const double g = steady().vertical_gravity(r), F = accretion_rate() * steady().flux(r);
    const auto of_height = [&](double H) {
      const double rho = 13.125 * F / (alpha * steady().orbit(r).omega * g * H * H * H);
      return Column{H, rho, rho * g * H * H / 8};
    };
    const double least = 4 * std::numbers::pi / eddington() * F / g, a_rad = gas().units().a_rad();
    Column c = of_height(least);
    for (int n = 0; n < 40; ++n) {  // that share goes as H^9 at most
      const double share = detail::shared_pressure(a_rad, c.rho, c.P).rad / c.P;
      c = of_height(c.height * std::pow(least / (share * c.height), 0.1));
    }
    const double taper = 1 - std::pow(r / outer_edge, 4);
    return {taper * c.height, c.rho, taper * taper * c.P};
  }

  // 1 - z^2/H^2, or 0.
  static double depth(const Column& c, double r, double theta) {
    return c.height > 0 ? std::max(1 - std::pow(r * std::cos(theta) / c.height, 2), 0.0) : 0;
  }

  [[nodiscard]] double pressure(double r, double theta) const {
    const Column c = column(r);
    return c.P * std::pow(depth(c, r, theta), 4);
  }

  // Omega solves the radial balance, u^mu u^nu d_r g_{mu nu} / 2 = d_r P / w.
  [[nodiscard]] State initial(const Point& at) const {
    const double r = at.x.x, theta = at.x.y, dr = 1e-5 * r;
    const double rho = column(r).rho * std::pow(depth(column(r), r, theta), 3),
                 P = pressure(r, theta);
    if (!(rho > Disc::atmosphere(at).rho)) return Disc::atmosphere(at);
    const double push = (pressure(r + dr, theta) - pressure(r - dr, theta)) / (dr * (rho + 4 * P));
    const KerrSchild g{spin};
    const Sym4<double> m =
        (0.5 / dr) * (g(Vec3<double>{r + dr, theta, 0}) - g(Vec3<double>{r - dr, theta, 0})) +
        push * at.g;
    const double omega =
        (std::sqrt(std::max(m.ts.z * m.ts.z - m.tt * m.ss.zz, 0.0)) - m.ts.z) / m.ss.zz;
    const double ripple = 1 + Disc::noise * std::sin(1e3 * r + 1e4 * theta);
    return with_shared_pressure({rho, 0, at.zamo_velocity({0, 0, omega})}, gas().units().a_rad(),
                                ripple * P);
  }

  // A_phi of loops of alternating sense, which hold up to a tenth of the pressure.
  [[nodiscard]] double loops(double r, double theta) const {
    const Column c = column(r);
    return 0.3 * std::sqrt(c.P) * r * c.height * std::pow(depth(c, r, theta), 3) *
           std::sin(2 * std::numbers::pi * std::log(r) / loop_period);
  }
};

}  // namespace problems
