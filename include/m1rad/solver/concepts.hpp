// What each policy of Solver must be.
#pragma once

#include <concepts>

#include "m1rad/scheme/faces/flux.hpp"
#include "m1rad/solver/integrators.hpp"
#include "m1rad/solver/point.hpp"
#include "m1rad/source/exchange.hpp"
#include "m1rad/source/geometric.hpp"

namespace m1rad::detail {

template <class T, class... Options>
concept OneOf = (std::same_as<T, Options> || ...);

template <class T>
concept MetricPolicy = requires(const T metric, Vec3<double> x, Vec3<Dual<double, 1>> varied) {
  { metric(x) } -> std::same_as<Sym4<double>>;
  { metric(varied) } -> std::same_as<Sym4<Dual<double, 1>>>;
};

template <class T>
concept ClosurePolicy = OneOf<MomentClosure<T>, M1, Eddington, NoRadiation>;

template <class T>
concept ReconPolicy = (T::reach == 1 && std::regular_invocable<const T, double, double, double>) ||
                      (T::reach == 2 &&
                       std::regular_invocable<const T, double, double, double, double, double>);

template <class T>
concept OpacityPolicy = !is_plain<T> || requires(const T law, Conditions<double> at,
                                                 Conditions<Dual<double, 1>> varied) {
  { law(at) } -> std::same_as<Opacities<double>>;
  { law(varied) } -> std::same_as<Opacities<Dual<double, 1>>>;
};

template <class T>
concept FluxPolicy = OneOf<typename FluxTraits<T>::Riemann, LaxFriedrichs, Hll> ||
    std::same_as<T, DiffusionLimit<Hllc>>;

template <class T>
concept ExchangePolicy = requires(T source, Medium<Transparent> medium,
                                  ExchangeInput<double> input) {
  { exchange(source, M1{}, medium, input) } -> std::same_as<Outcome<double>>;
};

template <class T>
concept IntegratorPolicy = std::same_as<typename decltype(T::stages)::value_type, Stage>;

template <class T>
concept GeometricPolicy = OneOf<T, BalancedSources, PaperSources>;

template <class T>
concept PartPolicy = std::derived_from<T, Part<T, T::traits>>;

}  // namespace m1rad::detail
