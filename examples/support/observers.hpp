// The option --observe: images and spectra in each snapshot, and the table `observer`.
#pragma once

#include "m1rad/diagnostics/observer.hpp"
#include "support/driver.hpp"

namespace example {

class Observers {
 public:
  // Before `parse`. A restart may change these options.
  Observers(Driver& driver, const m1rad::Camera& camera) : driver_(driver), camera_(camera) {
    driver.option("--observe", degrees_, "Trace rays to observers at these degrees from the axis",
                  at_least(0).at_most(180));
    driver.option("--pixels", camera_.pixels, "Along a side of their images",
                  at_least(1).at_most(16384));
    driver.option("--image-width", camera_.width, "As a length at the source", above(0));
    for (const char* name : {"--observe", "--pixels", "--image-width"}) driver.omit(name);
  }

  // Before the run.
  template <class Solver>
  void watch(const Solver& solver) {
    if (degrees_.empty()) return;
    std::vector<m1rad::Camera> cameras(degrees_.size(), camera_);
    for (std::size_t n = 0; n < cameras.size(); ++n)
      cameras[n].inclination = degrees_[n] * std::numbers::pi / 180;
    driver_.set_observations([this, &solver, cameras] {
      if (std::exchange(step_, solver.steps()) != solver.steps())
        seen_ = observe_each(solver, cameras);
      return seen_;
    });
  }

  // After it, for the last state, with the luminosity in this unit.
  void write_table(double unit) const {
    if (seen_.empty()) return;
    Columns table{{"inclination", degrees_}, {"luminosity", {}}};
    long lost = 0;
    for (const m1rad::Observation& seen : seen_)
      table[1].second.push_back(seen.luminosity / unit), lost += seen.lost_rays;
    driver_.table("observer", table);
    driver_.result("lost_rays", static_cast<double>(lost));
  }

 private:
  Driver& driver_;
  m1rad::Camera camera_;
  std::vector<double> degrees_;
  std::vector<m1rad::Observation> seen_;
  std::int64_t step_ = -1;  // at which they were
};

}  // namespace example
