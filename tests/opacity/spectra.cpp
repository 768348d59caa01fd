// The laws with separate means, against integrals over frequency in cgs.
#include <vector>

#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/synchrotron.hpp"
#include "support/catch.hpp"

using namespace m1rad;

namespace {

constexpr double pi = 3.141592653589793;
constexpr double c = 2.99792458e10;
constexpr double planck = 6.62607015e-27;
constexpr double boltzmann = 1.380649e-16;
constexpr double charge = 4.80320471e-10;
constexpr double m_e = 9.1093837e-28;
constexpr double m_p = 1.67262192e-24;
constexpr double electron_kelvin = m_e * c * c / boltzmann;
constexpr double classical_radius = charge * charge / (m_e * c * c);
constexpr double sigma_thomson = 8 * pi / 3 * classical_radius * classical_radius;

const Units units{10, 1e-6, 0.6};

// The law's means per cm, with `compton` per cm and kelvin.
template <class Law>
Means<double> in_cgs(const Law& law, double rho, double T, double T_colour, double gauss = 0) {
  const Conditions<double> at{rho * units.g_per_cm3(), T * units.kelvin(), 123 * units.kelvin()};
  const double b2 = gauss * gauss / (4 * pi) * units.erg_per_cm3();
  Means<double> k = law(at, Surroundings<double>{{}, b2, T_colour * units.kelvin()});
  k.compton *= units.kelvin();
  return detail::operator*(units.cm(), k);
}

// A function on points that are evenly spaced in ln x. Integrands that die away at both ends need
// few of them.
struct Sample {
  double x, dx, f;
};
using Samples = std::vector<Sample>;

template <class F>
Samples sampled(double from, double to, const F& f) {
  const double step = 0.25;
  Samples samples;
  for (int i = 0; i * step < std::log(to / from); ++i) {
    const double x = from * std::exp(i * step);
    samples.push_back({x, x * step, f(x)});
  }
  return samples;
}

// The integral of integrand(x, f(x)).
template <class F>
double integral(const Samples& samples, const F& integrand) {
  double sum = 0;
  for (const Sample& s : samples) sum += s.dx * integrand(s.x, s.f);
  return sum;
}

// The integral of exp(-x (cosh t - 1)) f(t) over t > 0. For f = cosh(n t) it is exp(x) K_n(x).
template <class F>
double over_rapidity(double x, const F& f) {
  const double step = 0.4 / std::sqrt(1 + x);
  double sum = f(0.0) / 2;
  for (int i = 1; x * (std::cosh(i * step) - 1) < 60; ++i) {
    sum += std::exp(-x * (std::cosh(i * step) - 1)) * f(i * step);
  }
  return sum * step;
}

double scaled_bessel(int n, double x) {
  return over_rapidity(x, [n](double t) { return std::cosh(n * t); });
}

// 4 pi B_nu
double black_body(double nu, double T) {
  return 8 * pi * planck * nu * nu * nu / (c * c) / std::expm1(planck * nu / (boltzmann * T));
}

// The mean of alpha(nu) over a black body's energy, times nu^power.
double mean(const Samples& alpha, double T, int power = 0) {
  const auto weight = [=](double nu, double) { return black_body(nu, T) * std::pow(nu, power); };
  const Samples all = sampled(1e4 * T, 1e13 * T, [](double) { return 0.0; });
  return integral(alpha, [&](double nu, double f) { return f * weight(nu, f); }) /
         integral(all, weight);
}

double rosseland_mean(const Samples& alpha, double T) {
  const auto weight = [T](double nu, double) {
    return std::pow(nu * nu / std::sinh(planck * nu / (2 * boltzmann * T)), 2);
  };
  return integral(alpha, weight) /
         integral(alpha, [&](double nu, double f) { return weight(nu, f) / f; });
}

// The absorption coefficient of slow electrons, with the Gaunt factor of Born's approximation.
double free_free(double nu, double T, double n_e, double ions_times_z2) {
  const double u = planck * nu / (boltzmann * T);
  const double gaunt = std::sqrt(3.0) / pi * scaled_bessel(0, u / 2);
  return 4 * std::pow(charge, 6) / (3 * m_e * planck * c) *
         std::sqrt(2 * pi / (3 * boltzmann * m_e * T)) * n_e * ions_times_z2 * gaunt *
         -std::expm1(-u) / (nu * nu * nu);
}

// The mean over pitch angles of F(x / sin) sin, where F(x) = x times the integral of K_5/3 from x.
double pitch_averaged(double x) {
  const auto tail = [](double t) { return std::cosh(5 * t / 3) / std::cosh(t); };
  const int count = 12;
  double sum = 0;
  for (int i = 0; i < count; ++i) {
    const double sine = std::sin((i + 0.5) * pi / (2 * count));
    sum += sine * x * std::exp(-x / sine) * over_rapidity(x / sine, tail);
  }
  return sum * pi / (2 * count);
}

// The power per unit frequency of the mean electron at theta >> 1. One of Lorentz factor gamma
// emits at x = nu / (1.5 gamma^2 nu_B), and there are z^2 exp(-z) dz / 2 of them, with z = gamma /
// theta.
double synchrotron_power(double nu, double theta, double gauss) {
  static const Samples kernel = sampled(1e-18, 100, pitch_averaged);
  const double nu_B = charge * gauss / (2 * pi * m_e * c);
  return std::sqrt(3.0) * charge * classical_radius * gauss *
         integral(kernel, [&](double x, double f) {
           const double z = std::sqrt(nu / (1.5 * nu_B * x)) / theta;
           return f * z * z * z * std::exp(-z) / (4 * x);
         });
}

// <gamma^2 beta^2> over the Maxwell-Juttner distribution.
double mean_momentum_squared(double theta) {
  const auto moment = [theta](int n) {
    return over_rapidity(1 / theta,
                         [n](double t) { return std::pow(std::sinh(t), n) * std::cosh(t); });
  };
  return moment(4) / moment(2);
}

Approx within(double error, double value) { return Approx(value).epsilon(error); }

}  // namespace

TEST_CASE("Bremsstrahlung's means are those of the free-free spectrum") {
  const double rho = 1e-5;
  const double T = GENERATE(1e7, 2e9);
  const double hydrogen = GENERATE(1.0, 0.7);
  const double n_hydrogen = hydrogen * rho / m_p;
  const double n_helium = (1 - hydrogen) * rho / (4 * m_p);
  const auto alpha_around = [&](double T_light) {
    return sampled(1e2 * T_light, 2e12 * T_light, [&](double nu) {
      return free_free(nu, T, n_hydrogen + 2 * n_helium, n_hydrogen + 4 * n_helium) *
             (1 + 4.4e-10 * T);
    });
  };
  const double born_mean_gaunt = 2 * std::sqrt(3.0) / pi;
  const Bremsstrahlung law(units, hydrogen, born_mean_gaunt);
  const double planck_mean = mean(alpha_around(T), T);

  for (int i = -20; i <= 16; ++i) {
    const double T_colour = T * std::pow(10, i / 4.0);
    CAPTURE(T, T_colour);
    const Samples alpha = alpha_around(T_colour);
    const Means<double> k = in_cgs(law, rho, T, T_colour);
    CHECK(k.emission == within(1e-4, planck_mean));
    CHECK(k.absorption == within(0.015, mean(alpha, T_colour)));
    CHECK(k.extinction == within(0.045, rosseland_mean(alpha, T_colour)));
    CHECK(k.photon_absorption == k.absorption);
    CHECK(k.photon_emission == k.emission);
    CHECK(k.compton == 0);
  }
  CHECK(in_cgs(Bremsstrahlung(units), rho, T, T).emission ==
        within(1e-4, planck_mean * 1.2 / born_mean_gaunt * 2 / (1 + hydrogen)));
}

TEST_CASE("FreeFree is about 40 times below the Planck mean of hydrogen") {
  const double rho = 1e-5;
  const double T = GENERATE(1e6, 1e8);
  const Samples alpha =
      sampled(1e2 * T, 2e12 * T, [&](double nu) { return free_free(nu, T, rho / m_p, rho / m_p); });
  const Conditions<double> at{rho * units.g_per_cm3(), T * units.kelvin(), 0};
  for (const FreeFree& law : {FreeFree(units), FreeFree(units, FreeFree::paper_coefficient)})
    CHECK(mean(alpha, T) / (law(at).absorption * units.cm()) == within(0.04, 40));
}

TEST_CASE("Synchrotron's means are those of the spectrum of relativistic electrons") {
  const double rho = 1e-12;
  const double theta = GENERATE(20.0, 300.0);
  const double gauss = GENERATE(30.0, 1e7);
  const double T = theta * electron_kelvin;
  const double nu_c = 1.5 * theta * theta * charge * gauss / (2 * pi * m_e * c);
  const Samples alpha = sampled(1e-11 * nu_c, 3e4 * nu_c, [&](double nu) {
    return rho / m_p * synchrotron_power(nu, theta, gauss) / black_body(nu, T);
  });
  const Synchrotron law(units, sigma_thomson / m_p);

  for (int i = -32; i <= 12; ++i) {
    const double w = std::pow(10, i / 4.0);
    const double T_colour = planck * nu_c / (boltzmann * w);
    CAPTURE(theta, gauss, w);
    const Means<double> k = in_cgs(law, rho, T, T_colour, gauss);
    CHECK(k.absorption == within(0.025, mean(alpha, T_colour)));
    CHECK(k.photon_absorption == within(0.01, mean(alpha, T_colour, -1)));
    CHECK(k.extinction == k.absorption);
    CHECK(k.compton == 0);
  }
  const Means<double> k = in_cgs(law, rho, T, 1e5, gauss);
  CHECK(k.emission == within(0.025, mean(alpha, T)));
  CHECK(k.photon_emission == within(0.01, mean(alpha, T, -1)));
}

TEST_CASE("Synchrotron has Larmor's power at any temperature, until it fades") {
  const double rho = 1e-12;
  const double gauss = 100;
  for (int i = -12; i <= 8; ++i) {
    const double theta = std::pow(10, i / 4.0);
    const double T = theta * electron_kelvin;
    const double larmor =
        4.0 / 3 * 0.34 * rho * c * mean_momentum_squared(theta) * gauss * gauss / (8 * pi);
    const auto power = [&](const Synchrotron& law) {
      return in_cgs(law, rho, T, 1e4, gauss).emission * 4 * 5.670374e-5 * std::pow(T, 4);
    };
    CAPTURE(theta);
    CHECK(power(Synchrotron(units, 0.34, 0)) == within(0.005, larmor));
    CHECK(power(Synchrotron(units, 0.34)) == within(0.005, larmor / (1 + std::pow(1e9 / T, 4))));
  }
}

TEST_CASE("Compton has the thermal factor K3/K2, and gives soft photons (4/3) <gamma^2 beta^2>") {
  const double rho = 1e-8;
  for (int i = -32; i <= 24; ++i) {
    const double theta = std::pow(10, i / 8.0);
    const double T = theta * electron_kelvin;
    CAPTURE(theta);
    CHECK(detail::thermal_factor(theta) ==
          within(0.004, scaled_bessel(3, 1 / theta) / scaled_bessel(2, 1 / theta)));
    const Means<double> k = in_cgs(Compton(units, 0.34), rho, T, 1e4);
    CHECK(k.compton * T == within(0.004, 0.34 * rho * 4 / 3 * mean_momentum_squared(theta)));
    CHECK(k.absorption + k.extinction + k.emission + k.photon_absorption + k.photon_emission == 0);
  }
}
