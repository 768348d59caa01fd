// A distant observer, and what that one sees. observer.hpp has the call that finds it.
#pragma once

#include <cstdint>
#include <vector>

namespace m1rad {

// It looks at the origin, and the z axis points up in its image.
struct Camera {
  double inclination = 0, azimuth = 0;  // of its place, in radians
  double width = 0;                     // of the image, as a length at the source; 0 for the grid's
  int pixels = 256;                     // along each side
  double distance = 0;                  // at which rays start; 0 for 1000 times the grid's radius
};

struct Observation {
  Camera camera;  // with its width and distance

  // The bolometric intensity at infinity, row by row from the lower left.
  std::vector<double> image;

  // 4 pi d^2 times the flux at the distance d, from the whole grid, even beyond the image.
  double luminosity = 0;

  // That luminosity for each unit of ln(energy), nu L_nu. The photons' energies are temperatures.
  std::vector<double> energies, spectrum;

  std::int64_t lost_rays = 0;  // that met a singularity of the coordinates, and end there
};

}  // namespace m1rad
