// What observers see, as a snapshot has it: a group for each camera.
#pragma once

#include "m1rad/diagnostics/observation.hpp"
#include "m1rad/io/hdf5/write.hpp"

namespace m1rad::detail {

inline void add_arrays(const std::vector<Observation>& observations, const Ranks& ranks,
                       std::vector<Arrays>& all) {
  for (std::size_t n = 0; n < observations.size(); ++n) {
    const Observation& seen = observations[n];
    const Camera& camera = seen.camera;
    const auto add = [&](const char* name, const std::vector<double>& list) {
      if (!list.empty())
        all.push_back(list_array(fmt::format("observer_{}/{}", n, name), list, ranks));
    };
    add("inclination", {camera.inclination}), add("azimuth", {camera.azimuth});
    add("width", {camera.width}), add("luminosity", {seen.luminosity});
    add("lost_rays", {static_cast<double>(seen.lost_rays)});
    add("energies", seen.energies), add("spectrum", seen.spectrum);
    const Box square{{}, {camera.pixels, camera.pixels, 1}};
    const auto fill = [square, image = seen.image](const Index& pixel, double* out) {
      *out = image[place_in(square, pixel)];
    };
    all.push_back({{fmt::format("observer_{}/image", n)},
                   1,
                   square,
                   ranks.rank() == 0 ? square : Box{},
                   fill});
  }
}

}  // namespace m1rad::detail
