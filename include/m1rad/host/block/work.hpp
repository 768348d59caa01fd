// What a block keeps between the calls of a stage.
#pragma once

#include "m1rad/host/block/physics.hpp"

namespace m1rad::detail::blocks {

// Truth values are 1 or 0.
template <class Real>
struct Marks {
  using real_type = Real;
  Real troubled;   // its faces go to first order
  Real brightest;  // the largest Ehat beside it
  Real cold, shocked, lit;

  template <class F, class... S>
  static constexpr void members(const F& f, S&... s) {
    f(s.troubled...), f(s.brightest...), f(s.cold...), f(s.shocked...), f(s.lit...);
  }
};

inline Mask<Pack> is_set(const Pack& mark) { return mark > Pack(0.0); }

template <class System>
struct Work {
  template <class Real>
  struct FaceValues {
    using real_type = Real;
    Light<System, Real> flux;
    Real crossings;  // of the fastest signal from one cell to the other, per unit time
    Real trapped_speed;

    template <class F, class... S>
    static constexpr void members(const F& f, S&... s) {
      f(s.flux...), f(s.crossings...), f(s.trapped_speed...);
    }
  };

  Work() = default;

  // Where the host has no cell, the spare lanes of a pack find tame gas in tame light.
  explicit Work(const Shape& shape) : sources(shape), marks(shape), transfers(shape) {
    auto tame = filled<Cell<System, double>>(0);
    for_each_variable([](const Variable& v, double& x) { x = v.positive ? 1 : 0; }, tame);
    cells = Planes<System::template Cell>(shape, tame);
    shape.for_each_axis([&](int d) { faces[d] = Planes<FaceValues>(shape); });
  }

  Planes<System::template Cell> cells;  // at the start of the stage
  std::array<Planes<FaceValues>, 3> faces;
  Planes<System::template Light> sources;
  Planes<Marks> marks;
  Planes<System::template Transfer> transfers;  // of the last exchange, in the host's form
};

// The sum over axes of the fastest signal's speed over the spacing.
template <class System>
Pack crossings_at(const Mesh& mesh, const Work<System>& work, std::ptrdiff_t offset) {
  Pack sum(0.0);
  mesh.shape.for_each_axis([&](int d) {
    sum = sum + max(work.faces[d].load(offset).crossings,
                    work.faces[d].load(offset + mesh.shape.stride(d)).crossings);
  });
  return sum;
}

// A pack's neighbourhood, as scheme/cold.hpp reads it.
template <class System>
struct Around {
  const Mesh& mesh;
  const Work<System>& work;
  std::ptrdiff_t offset;

  template <class F>
  void for_each_axis(const F& f) const {
    const auto along = [&](int d) {  // a constant d picks components at no cost
      if (mesh.shape.evolves(d)) f(d);
    };
    along(0), along(1), along(2);
  }

  [[nodiscard]] M1RAD_INLINE Cell<System, Pack> cell(int d, int away) const {
    return work.cells.load(offset + away * mesh.shape.stride(d));
  }

  [[nodiscard]] M1RAD_INLINE Frame<Pack> face(int d, int upper) const {
    return mesh.faces[d].load(offset + upper * mesh.shape.stride(d)).frame;
  }

  [[nodiscard]] Pack width(int d) const { return mesh.faces[d].load(offset).width; }
  [[nodiscard]] Pack spacing(int d) const { return mesh.cells.load(offset).spacing[d]; }
  [[nodiscard]] Pack radius() const { return mesh.cells.load(offset).radius; }
  [[nodiscard]] Vec3<Pack> shift() const { return mesh.cells.load(offset).frame.shift; }

  [[nodiscard]] Sym4<Pack> metric_change(int d) const {
    const CellSite<Pack> at = mesh.cells.load(offset);
    return (2 * at.spacing[d] / (at.volume * at.frame.lapse)) *
           mesh.forces[d].load(offset).gradient;
  }
};

}  // namespace m1rad::detail::blocks
