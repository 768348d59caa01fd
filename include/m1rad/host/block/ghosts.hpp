// The radiation's primitives in the ghost cells beyond one end of a block.
#pragma once

#include "m1rad/host/block/physics.hpp"

namespace m1rad::detail::blocks {

template <class System>
struct Ghosts {
  const Mesh& mesh;
  const m1rad_field& radiation;
  int d;
  bool upper, mirror;

  // Edges and corners are filled too, from the ghost cells of the other axes.
  void operator()() const {
    const Range own = mesh.shape.own();
    const Range whole = mesh.shape.whole();
    const int end = upper ? own.upper[d] : own.lower[d];
    const Range beyond = upper ? whole.along(d, end, whole.upper[d]) : whole.along(d, 0, end);
    for_each_cell(beyond, [&](const Place& ghost) {
      const int image = mirror ? 2 * end - 1 - ghost[d] : end - int{upper};
      const Face<double> face = mesh.faces[d].get(mesh.shape.offset(moved(ghost, d, end))).face;
      Cell<System, double> cell = read(moved(ghost, d, image));
      if (mirror) {
        reflect(face.normal, cell);
      } else {
        turn_back<typename System::Closure>(upper ? -face : face, cell);
      }
      write(ghost, cell);
    });
  }

 private:
  [[nodiscard]] Frame<double> frame_at(const Place& at) const {
    return mesh.cells.get(mesh.shape.offset(at)).frame;
  }

  // Calls f(the cell's number, the host's) for each of the radiation's primitives.
  template <class F>
  void for_each_number(const Place& at, Cell<System, double>& cell, const F& f) const {
    int component = 0;
    const auto each = [&](double& x) { f(x, element(radiation, at, component++)); };
    for_each_member(each, cell.light);
    Further<System, double>::members([&](auto& member) { for_each_member(each, member); }, cell);
  }

  [[nodiscard]] Cell<System, double> read(const Place& at) const {
    auto cell = filled<Cell<System, double>>(0);
    for_each_number(at, cell, [](double& ours, double theirs) { ours = theirs; });
    cell.light.f = orthonormal(frame_at(at), cell.light.f);
    return cell;
  }

  void write(const Place& at, Cell<System, double> cell) const {
    cell.light.f = contravariant(frame_at(at), cell.light.f);
    for_each_number(at, cell, [](double ours, double& theirs) { theirs = ours; });
  }

  void reflect(const Vec3<double>& n, Cell<System, double>& cell) const {
    cell.light.f = cell.light.f - (2 * inner(cell.light.f, n)) * n;
    const auto flip = [this](const Variable& variable, double& x) {
      if (variable.parity == Parity::axial && variable.component != d) x = -x;
    };
    Further<System, double>::describe(by_component(flip), cell);
  }
};

}  // namespace m1rad::detail::blocks
