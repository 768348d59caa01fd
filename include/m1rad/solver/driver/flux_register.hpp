// The flux register of a border between two patches (Berger & Colella 1989). The fine patch takes
// one step or two in the time of the coarse one, and ends first. The coarse one then takes the mean
// of the fine fluxes and EMFs for its own, so that mass, energy and div B hold to round-off.
#pragma once

#include "m1rad/solver/driver/patch.hpp"

namespace m1rad::detail {

class FluxRegister {
 public:
  void allocate(const Domain& domain, const Passes& passes, Allocator& allocate) {
    const Box faces = domain.end_faces(0, false);
    flux_ = allocate(faces, passes.flux_size, Layout::strided);
    emf_ = allocate(edges(domain, false), passes.has(trait::field) ? 2 : 0, Layout::strided);
    for (Array& amounts : demanded_) amounts = allocate(faces, 1, Layout::strided);
  }

  // At the start of the coarse step.
  void clear(const Patch& coarse) {
    empty_ = true;
    for (const Array& amounts : demanded_)
      coarse.ghosts.copy({amounts, {}, coarse.domain().end_faces(0, false)});
  }

  // Adds a step through one end of the fine patch, which is this share of the coarse step. The
  // edges along the first axis do not lie in the border.
  void add(const Patch& fine, bool upper, double share) {
    const double kept = std::exchange(empty_, false) ? 0 : 1;
    fine.ghosts.copy(
        {flux_, fine.storage.flux[0], fine.domain().end_faces(0, upper), 0, 1, 0, share, kept});
    if (emf_.empty()) return;
    fine.ghosts.copy(
        {emf_, fine.storage.emf.slice(1, 2), edges(fine.domain(), upper), 0, 1, 0, share, kept});
  }

  void impose_flux(const Patch& coarse, bool upper) const {
    coarse.ghosts.copy({coarse.storage.flux[0], flux_, coarse.domain().end_faces(0, upper)});
  }

  void impose_emf(const Patch& coarse, bool upper) const {
    coarse.ghosts.copy({coarse.storage.emf.slice(1, 2), emf_, edges(coarse.domain(), upper)});
  }

  [[nodiscard]] const Span& flux() const { return flux_; }

  // The energy that redistribution demands of the patch that has the border at this end.
  [[nodiscard]] const Span& demanded_of(bool upper) const { return demanded_[int{upper}]; }

 private:
  static Box edges(const Domain& patch, bool upper) {
    return layers(patch.places(at_corners), 0, patch.end(0, upper));
  }

  Array flux_, emf_, demanded_[2];
  bool empty_ = true;
};

}  // namespace m1rad::detail
