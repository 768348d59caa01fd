// The exact solution of the special-relativistic Riemann problem, for an ideal gas that moves along
// x alone (Marti & Mueller 1994). Velocities are rapidities y, with u^x = sinh y, which add.
#pragma once

#include <algorithm>
#include <cmath>

namespace example {

class RiemannSolution {
 public:
  struct State {
    double rho, p, ux;
  };

  // The pressure between the waves is the one at which both leave the gas with the same velocity.
  // Where none does, the two fans open a vacuum between them.
  RiemannSolution(double gamma, const State& left, const State& right)
      : left_{gamma, left, -1}, right_{gamma, right, +1} {
    const auto gap = [this](double p) { return right_.behind(p).ux - left_.behind(p).ux; };
    double high = std::max(left.p, right.p);
    while (gap(high) < 0) high *= 2;
    pressure_ = root(gap, 1e-100 * std::min(left.p, right.p), high);
  }

  // The state at x/t = xi.
  State operator()(double xi) const {
    const double contact = std::tanh(std::asinh(left_.behind(pressure_).ux));
    return (xi < contact ? left_ : right_).at(xi, pressure_);
  }

 private:
  // Where an increasing function of the pressure changes sign, by bisection in ln p.
  template <class Function>
  static double root(const Function& f, double low, double high) {
    for (int i = 0; i < 64; ++i) {
      const double middle = std::sqrt(low) * std::sqrt(high);
      (f(middle) < 0 ? low : high) = middle;
    }
    return high;
  }

  // The shock or fan that runs into the state `ahead`, to the left (-1) or the right (+1).
  struct Wave {
    double gamma;
    State ahead;
    int side;

    // c^2 = gamma p / (rho h)
    double sound_speed(double rho, double p) const {
      return std::sqrt(gamma * p / (rho + gamma / (gamma - 1) * p));
    }

    // An isentropic fan keeps y -+ (2/s) atanh(c/s), with s^2 = gamma - 1.
    State behind_fan(double p) const {
      const double rho = ahead.rho * std::pow(p / ahead.p, 1 / gamma);
      const double s = std::sqrt(gamma - 1);
      const double change =
          std::atanh(sound_speed(rho, p) / s) - std::atanh(sound_speed(ahead.rho, ahead.p) / s);
      return {rho, p, std::sinh(std::asinh(ahead.ux) + side * 2 / s * change)};
    }

    // The Taub adiabat [h^2] = (h/rho + h_a/rho_a) [p] is a quadratic in q = h - 1. The two sides
    // have the relative speed v^2 = [p] [e] / ((e_a + p) (e + p_a)).
    State behind_shock(double p) const {
      const double n = gamma / (gamma - 1);
      const double jump = p - ahead.p;
      const double qa = n * ahead.p / ahead.rho;
      const double k = jump / (n * p);
      const double c = qa * (2 + qa) + (1 + qa) * jump / ahead.rho;
      const double rho = n * p * (2 - k + std::sqrt((2 - k) * (2 - k) + 4 * (1 - k) * c)) / (2 * c);
      const double ea = ahead.rho + ahead.p / (gamma - 1);
      const double e = rho + p / (gamma - 1);
      const double u2 = std::max(jump / (ea + ahead.p) * (e - ea) / (e + p), 0.0);  // v^2/(1 - v^2)
      return {rho, p, std::sinh(std::asinh(ahead.ux) + side * std::asinh(std::sqrt(u2)))};
    }

    State behind(double p) const { return p > ahead.p ? behind_shock(p) : behind_fan(p); }

    // The state at x/t = xi, with the pressure p behind the wave.
    State at(double xi, double p) const {
      const State back = behind(p);
      if (back.rho > ahead.rho) {  // a shock, which moves at [rho u^x] / [rho u^t]
        const double speed =
            (back.rho * back.ux - ahead.rho * ahead.ux) /
            (back.rho * std::hypot(1, back.ux) - ahead.rho * std::hypot(1, ahead.ux));
        return side * (xi - speed) > 0 ? ahead : back;
      }
      const auto lead = [&](double q) {  // of the characteristic at pressure q over xi
        const State s = behind_fan(q);
        return side * (std::tanh(std::asinh(s.ux) + side * std::atanh(sound_speed(s.rho, q))) - xi);
      };
      return lead(ahead.p) <= 0 ? ahead : behind_fan(root(lead, p, ahead.p));
    }
  };

  Wave left_, right_;
  double pressure_;
};

}  // namespace example
