// A linear wave of radiation MHD on [0, 1], from a row of a table like reference/linear_waves.csv:
//   q = q0 + amplitude Re[dq exp(i (omega t - 2 pi x))].
#pragma once

#include <complex>
#include <numbers>

#include "m1rad/io/text_table.hpp"
#include "m1rad/opacity/simple.hpp"
#include "support/driver.hpp"

namespace example {

class LinearMode {
 public:
  // u is the internal energy density, and (Ehat, Fhat) is in the fluid frame.
  struct State {
    double rho, u, ux, uy, Bx, By, Ehat, Fhatx, Fhaty;
  };

  // Declares the options that choose the mode. Call `read` once they are parsed.
  LinearMode(Driver& driver, int row) : row_(row) {
    driver.path("--modes", file_, "The table of modes");
    driver.option("--row", row_, "The mode's row, from 0", at_least(0));
    driver.option("--amplitude", amplitude_, "Of the density", above(0).below(1));
  }

  // Reads the row, and makes one period the default end time.
  void read(Driver& driver) {
    const m1rad::TextTable table(file_);
    if (static_cast<std::size_t>(row_) >= table.rows()) {
      throw m1rad::InputError(fmt::format("--row is {}, but {} has only the rows 0 to {}", row_,
                                          file_, table.rows() - 1));
    }
    const auto at = [&](const std::string& name) { return table.number(row_, name); };
    const auto both = [&](const std::string& name) {
      return std::complex(at(name + "_re"), at(name + "_im"));
    };
    medium = {{at("gamma")}, at("a_rad"), {at("kappa"), at("kappa_es")}};
    rest_ = {at("rho0"), at("u0"), 0, 0, at("Bx0"), at("By0"), at("Ehat0"), 0, 0};
    omega_ = both("omega");
    dq_ = {both("drho"), both("du"),    both("dux"),    both("duy"),
           both("dBy"),  both("dEhat"), both("dFhatx"), both("dFhaty")};
    const auto need = [&](bool holds, const char* cause) {
      if (!holds) table.refuse(row_, cause);
    };
    const auto swing = [&](int q) { return amplitude_ * std::abs(dq_[q]); };
    need(medium.gas.gamma > 1 && medium.gas.gamma <= 2, "gamma must be above 1 and at most 2");
    need(medium.a_rad > 0 && omega_.real() != 0, "a_rad must be positive, and omega_re not 0");
    need(at("kappa") >= 0 && at("kappa_es") >= 0, "an opacity is negative");
    need(rest_.rho > swing(0) && rest_.u > swing(1) && rest_.Ehat > swing(5),
         "at this --amplitude, rho, u or Ehat is not positive everywhere");
    driver.defaults.t_end = 2 * std::numbers::pi / std::abs(omega_.real());
  }

  [[nodiscard]] State operator()(double x, double t) const {
    const auto wave =
        amplitude_ * std::exp(std::complex(0.0, 1.0) * (omega_ * t - 2 * std::numbers::pi * x));
    const auto d = [&](int q) { return (dq_[q] * wave).real(); };
    return {rest_.rho + d(0), rest_.u + d(1),    d(2), d(3), rest_.Bx,
            rest_.By + d(4),  rest_.Ehat + d(5), d(6), d(7)};
  }

  // After the run: writes reference.csv, and checks the mean |rho error| over the amplitude. The
  // tolerance applies to an amplitude for which neither its square nor round-off matters.
  void check(Driver& driver, double t, double tolerance, bool applies = true) const {
    Columns exact{{"x", {}}, {"rho", {}}, {"p", {}}, {"ux", {}}, {"Ehat", {}}, {"Fhat", {}}};
    const std::vector<double>& x = driver.profile()[0].second;
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const State s = (*this)(x[i], t);
      append_row(exact, {x[i], s.rho, (medium.gas.gamma - 1) * s.u, s.ux, s.Ehat, s.Fhatx});
      sum += std::abs(driver.profile()[1].second[i] - s.rho);
    }
    driver.table_in_parts("reference", exact);
    const double relative = amplitude_ / rest_.rho;
    driver.check_if(applies && driver.is_full_size() && relative >= 1e-8 && relative <= 1e-5, "rho",
                    driver.ranks().sum(sum) / driver.cells()[0] / amplitude_, tolerance);
  }

  m1rad::Medium<m1rad::OpacityPerLength> medium;

 private:
  std::string file_ = M1RAD_REFERENCE_DIR "/linear_waves.csv";
  int row_;
  double amplitude_ = 1e-6;
  State rest_{};
  std::complex<double> omega_;
  std::array<std::complex<double>, 8> dq_{};
};

}  // namespace example
