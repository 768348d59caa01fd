// A symmetric tensor as an Eigen matrix, for checks that share no algebra with the library.
#pragma once

#include <Eigen/Core>

#include "m1rad/core/tensor.hpp"

template <class Real>
Eigen::Matrix4d matrix(const m1rad::Sym4<Real>& g) {
  Eigen::Matrix4d m;
  m << g.tt, g.ts.x, g.ts.y, g.ts.z,      //
      g.ts.x, g.ss.xx, g.ss.xy, g.ss.xz,  //
      g.ts.y, g.ss.xy, g.ss.yy, g.ss.yz,  //
      g.ts.z, g.ss.xz, g.ss.yz, g.ss.zz;
  return m;
}
