// A place and the state there, as initial conditions, boundaries and output see them.
#pragma once

#include <array>
#include <functional>

#include "m1rad/metric/metric.hpp"
#include "m1rad/solver/bindings.hpp"
#include "m1rad/solver/variables.hpp"

namespace m1rad {

// Vectors are orthonormal: u in the frame of the normal observer (the ZAMO), and Fhat in the
// fluid frame, which is that frame boosted by u.
struct State {
  double rho = 0, p = 0;
  Vec3<double> u{};
  double Ehat = 0;
  Vec3<double> Fhat{};
  std::array<double, most_tracers> tracers{};  // in the order of Setup::tracers
  Vec3<double> B{};     // as the normal observer sees it; the magnetic pressure is b^2/2
  double T_colour = 0;  // of counted photons. 0 stands for a black body with the energy Ehat

  template <class Self>
  static auto bound_members(Self& s) {
    return std::tie(s.rho, s.p, s.u, s.Ehat, s.Fhat);
  }
};

namespace detail {

using Basis = std::array<Vec3<double>, 3>;

// The c with v = sum c_i basis_i, by Cramer's rule.
inline Vec3<double> components(const Basis& basis, const Vec3<double>& v) {
  const auto cofactor = [&basis](int i) { return cross(basis[(i + 1) % 3], basis[(i + 2) % 3]); };
  return (1 / inner(basis[0], cofactor(0))) *
         Vec3<double>{inner(v, cofactor(0)), inner(v, cofactor(1)), inner(v, cofactor(2))};
}

inline Comoving<double> radiation_of(const State& state) {
  return {state.Ehat, (1 / state.Ehat) * state.Fhat};
}

}  // namespace detail

// b^2, the square of the field in the fluid frame.
inline double comoving_field2(const State& state) {
  return detail::comoving_field2(state.B, state.u);
}

// The radiation's energy density and flux in the ZAMO frame.
template <class Closure>
FourMomentum<double> zamo_radiation(Closure closure, const State& state) {
  if constexpr (detail::is_radiative<Closure>) {
    return detail::stress(closure, detail::radiation_of(state), state.u,
                          detail::lorentz_factor(state.u))
        .row;
  } else {
    return {};
  }
}

// `state` with the radiation that has energy density E and flux F in the ZAMO frame.
template <class Closure>
State with_zamo_radiation(Closure closure, State state, double E, const Vec3<double>& F) {
  const auto radiation = detail::comoving(closure, FourMomentum<double>{E, F}, state.u,
                                          detail::lorentz_factor(state.u));
  state.Ehat = radiation.J;
  state.Fhat = radiation.J * radiation.f;
  return state;
}

// Under Ordinates, an initial condition or a boundary may return this. To the state's radiation it
// adds any intensity(n), the energy density per solid angle along n in the ZAMO frame.
struct StateWithIntensity : State {
  using Intensity = std::function<double(const Vec3<double>&)>;

  template <class Any, class = std::enable_if_t<std::is_convertible_v<const Any&, State>>>
  StateWithIntensity(const Any& state, Intensity added = {})  // NOLINT(google-explicit-constructor)
      : State(state), intensity(std::move(added)) {}

  Intensity intensity;
};

class Point {
 public:
  Point() = default;

  template <class Metric>
  Point(const Metric& metric, const Vec3<double>& grid_coordinates)
      : x(detail::physical_coordinates(metric, grid_coordinates)) {
    using detail::components, detail::inner;
    const detail::Frame<double> frame = detail::frame_of(metric(grid_coordinates));
    lapse = frame.lapse;
    shift_ = frame.shift;
    Basis tangents;  // of the grid lines, in physical coordinates
    for (int d = 0; d < 3; ++d) {
      const auto moved =
          detail::physical_coordinates(metric, detail::varied_along(grid_coordinates, d));
      tangents[d] = {moved.x.slope[0], moved.y.slope[0], moved.z.slope[0]};
    }
    for (int i = 0; i < 3; ++i) {
      axes_[i] = detail::orthonormal(frame, components(tangents, detail::unit_vector<double>(i)));
    }
    g = {inner(shift_, shift_) - lapse * lapse,
         {inner(shift_, axes_[0]), inner(shift_, axes_[1]), inner(shift_, axes_[2])},
         {inner(axes_[0], axes_[0]), inner(axes_[0], axes_[1]), inner(axes_[0], axes_[2]),
          inner(axes_[1], axes_[1]), inner(axes_[1], axes_[2]), inner(axes_[2], axes_[2])}};
  }

  // State::u of the four-velocity (u^t, u^i) in physical coordinates.
  [[nodiscard]] Vec3<double> zamo_velocity(double ut, const Vec3<double>& ui) const {
    return ut * shift_ + ui.x * axes_[0] + ui.y * axes_[1] + ui.z * axes_[2];
  }

  // State::B of the normal observer's field B^i in physical coordinates.
  [[nodiscard]] Vec3<double> zamo_field(const Vec3<double>& Bi) const {
    return zamo_velocity(0, Bi);
  }

  // State::u of the coordinate velocity dx^i/dt.
  [[nodiscard]] Vec3<double> zamo_velocity(const Vec3<double>& v) const {
    const Vec3<double> drift = zamo_velocity(1, v);
    return (1 / std::sqrt(lapse * lapse - detail::norm2(drift))) * drift;
  }

  // The coordinate velocity dx^i/dt of State::u. Its u^t is sqrt(1 + u.u)/lapse.
  [[nodiscard]] Vec3<double> coordinate_velocity(const Vec3<double>& u) const {
    return detail::components(axes_, (lapse / detail::lorentz_factor(u)) * u - shift_);
  }

  // The B^i of State::B.
  [[nodiscard]] Vec3<double> coordinate_field(const Vec3<double>& B) const {
    return detail::components(axes_, B);
  }

  Vec3<double> x{};  // physical coordinates
  Sym4<double> g{};  // g_{mu nu} in them
  double lapse = 1;

 private:
  using Basis = detail::Basis;

  Vec3<double> shift_{};
  Basis axes_{};  // of the physical coordinates, in the ZAMO frame
};

// A ghost cell of a Boundary::user, as the boundary's function sees it.
struct Ghost {
  Point point;          // of the ghost cell
  Point nearest_point;  // of the nearest cell of the grid
  State nearest;        // that cell's state
  int direction = 0;
  bool upper = false;  // which end of the axis
  double time = 0;
  Point image_point{};  // of the cell that lies as far inside the grid as the ghost does outside
  State image{};        // that cell's state, not reflected

  template <class Self>
  static auto bound_members(Self& s) {
    return std::tie(s.point, s.nearest_point, s.nearest, s.direction, s.upper, s.time);
  }
};

}  // namespace m1rad
