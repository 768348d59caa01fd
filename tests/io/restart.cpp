// What a restart compares, what it verifies, and what it gives back.
#if __has_include(<hdf5.h>)
#include "io/scratch.hpp"
#include "m1rad/io/run.hpp"
#include "m1rad/m1rad.hpp"
#include "support/catch.hpp"
#include "support/refusal.hpp"

namespace {

using namespace m1rad;
using detail::hdf5::Id;

template <class Closure = M1>
auto slab(double a_rad = 1) {
  return Solver<Minkowski, Closure, Minmod>(
      {.grid = {{16, 0, 1}, {3, 0, 1}}, .a_rad = a_rad}, [](const Point& at) {
        return State{.rho = 1, .p = 1 + at.x.y, .Ehat = 1 + at.x.x, .Fhat = {0.5, 0, 0}};
      });
}

// A slab after one step, which has been saved in saved.h5.
auto saved_slab(const Metadata& metadata = {}) {
  auto solver = slab();
  solver.step();
  write_snapshot(solver, "saved.h5", metadata);
  return solver;
}

template <class AnySolver>
std::string restart_of(AnySolver solver, const Metadata& metadata = {},
                       bool allow_changes = false) {
  return refusal([&] { restart(solver, "saved.h5", metadata, allow_changes); });
}

template <class AnySolver>
std::vector<double> flows_of(const AnySolver& solver) {
  std::vector<double> all;
  for (const int axis : {0, 1}) {
    for (int layer = 0; layer <= solver.grid()[axis].cells; ++layer) {
      const Flow flow = solver.flow(axis, layer);
      all.insert(all.end(), {flow.mass, flow.gas_energy, flow.radiation_energy});
    }
  }
  return all;
}

Id saved_file() { return Id(H5Fopen("saved.h5", H5F_ACC_RDWR, H5P_DEFAULT)); }

template <class Value>
void set_attribute(const char* name, const Value& value) {
  H5Adelete(saved_file(), name);
  detail::hdf5::put(saved_file(), name, value);
}

// Changes the last number of a dataset of saved.h5.
void spoil(const char* name) {
  const Id dataset(H5Dopen2(saved_file(), name, H5P_DEFAULT));
  std::vector<double> values(H5Dget_storage_size(dataset) / sizeof(double));
  H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
  values.back() += 1;
  H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data());
}

// Saves a solver with the variables of these names, in this order. A name that it lacks holds 0.
template <class AnySolver>
void save_variables(const AnySolver& solver, const std::vector<std::string>& names) {
  const detail::SolverView whole = detail::view_of(solver);
  detail::SolverView view = whole;
  view.variables = names;
  view.save = [&](const Index& cell, double* out) {
    std::vector<double> values(whole.variables.size() + 1);
    whole.save(cell, values.data());
    for (const std::string& name : names)
      *out++ = values[std::ranges::find(whole.variables, name) - whole.variables.begin()];
  };
  write_state(view, "saved.h5", header_of(view, {}));
}

const Units dwarf{.solar_masses = 1, .density_scale = 1e-9, .mu = 0.6};

}  // namespace

TEST_CASE("A restart with other constants is refused, unless changes are allowed") {
  const Scratch scratch;
  saved_slab({.units = dwarf});
  CHECK_THAT(restart_of(slab(1000), {.units = dwarf}), containing("a_rad = 1 (this run: 1000)"));
  for (const auto& [member, name] : {std::pair{&Units::solar_masses, "solar_masses"},
                                     {&Units::density_scale, "density_g_per_cm3"},
                                     {&Units::mu, "mu"}}) {
    Units other = dwarf;
    other.*member *= 1.000001;
    CHECK_THAT(restart_of(slab(), {.units = other}), containing(std::string(name) + " = "));
    CHECK(restart_of(slab(1000), {.units = other}, true) == "accepted");
  }
  CHECK(restart_of(slab(1 + 1e-15), {.units = dwarf}) == "accepted");
  CHECK(restart_of(slab()) == "accepted");

  auto brighter = slab(1000);
  RunPlan plan{.t_end = 1, .restart = "saved.h5"};
  CHECK_THROWS_AS(Run(brighter, plan), InputError);
  plan.allow_changes = true;
  CHECK_NOTHROW(Run(brighter, plan));

  write_checkpoint(slab<NoRadiation>(), "saved.h5");
  CHECK(restart_of(slab<NoRadiation>(1000)) == "accepted");
}

TEST_CASE("A run with another a_rad does not replace a finished run's checkpoint") {
  const Scratch scratch;
  const auto outcome = [](double a_rad) {
    auto solver = slab(a_rad);
    return refusal([&] { Run(solver, {.t_end = 0, .checkpoint_every = 1}).step(); });
  };
  CHECK(outcome(1) == "accepted");
  CHECK_THAT(outcome(2), containing("another run's checkpoint"));
  CHECK(outcome(1) == "accepted");
}

TEST_CASE("Flows go on across a restart, and across two in a row") {
  const Scratch scratch;
  auto original = saved_slab();
  REQUIRE(original.flow(0, 8).radiation_energy > 0.1);
  REQUIRE(original.flow(1, 1).mass != 0);
  auto resumed = slab(), again = slab();
  restart(resumed, "saved.h5");
  write_checkpoint(resumed, "again.h5");
  restart(again, "again.h5");
  CHECK(flows_of(resumed) == flows_of(original));
  CHECK(flows_of(again) == flows_of(original));
  CHECK_THROWS_AS(again.flow(0, 17), InputError);
  original.step(), resumed.step();
  CHECK(flows_of(resumed) == flows_of(original));

  H5Ldelete(saved_file(), "flow/mass_1", H5P_DEFAULT);
  restart(resumed, "saved.h5");
  CHECK(resumed.flow(1, 1).mass == 0);
  CHECK(resumed.flow(1, 1).gas_energy == again.flow(1, 1).gas_energy);
}

TEST_CASE("A checksum covers each dataset that is there") {
  const Scratch scratch;
  for (const char* name : {"fields/x", "fields/Fz", "mesh/nodes", "mesh/F", "flow/mass_0"}) {
    saved_slab();
    spoil(name);
    CHECK_THAT(restart_of(slab()), containing(fmt::format("the checksum of {} is wrong", name)));
    H5Ldelete(saved_file(), detail::hdf5::group_of(name).c_str(), H5P_DEFAULT);
    CHECK(restart_of(slab()) == "accepted");
  }
  H5Ldelete(saved_file(), "restart", H5P_DEFAULT);
  CHECK_THAT(restart_of(slab()), containing("damaged"));
  detail::hdf5::create_dataset(saved_file(), "restart/values", {48, 21});
  CHECK_THAT(restart_of(slab()), containing("wrong shape"));
}

TEST_CASE("Variables are found by name") {
  const Scratch scratch;
  auto original = saved_slab();
  std::vector<std::string> names = detail::view_of(original).variables;
  std::rotate(names.begin(), names.begin() + 4, names.end());
  save_variables(original, names);
  auto resumed = slab();
  restart(resumed, "saved.h5");
  original.step(), resumed.step();
  CHECK(flows_of(resumed) == flows_of(original));
  CHECK(resumed.totals().energy == original.totals().energy);

  set_attribute("restart_variables", fmt::format("{},rho", fmt::join(names, ",")));
  CHECK_THAT(restart_of(slab()), containing("it has the variable 'rho' twice"));
  names.emplace_back("iron");
  save_variables(original, names);
  CHECK_THAT(restart_of(slab(), {}, true), containing("'iron', which this run lacks"));
  names.pop_back();
  set_attribute("restart_variables", fmt::format("{}", fmt::join(names, ",")));
  CHECK_THAT(restart_of(slab()), containing("wrong shape"));
  std::erase(names, "Ehat");
  save_variables(original, names);
  CHECK_THAT(restart_of(slab()), containing("it lacks the variable 'Ehat'"));
  for (const char* bad : {"", "a,b", "rho"})
    CHECK_THAT(refusal([&] {
                 save_variables(original, {"rho", bad});
               }),
               containing("cannot be saved"));
}

TEST_CASE("A header that makes no sense is refused") {
  const Scratch scratch;
  const auto outcome = [](const char* name, const auto& value) {
    saved_slab();
    set_attribute(name, value);
    return restart_of(slab());
  };
  CHECK_THAT(outcome("time", -1.0), containing("damaged"));
  CHECK_THAT(outcome("time", HUGE_VAL), containing("damaged"));
  CHECK_THAT(outcome("steps", std::int64_t{-1}), containing("damaged"));
  CHECK_THAT(outcome("format", std::string("other")), containing("not one of m1rad's"));
  CHECK_THAT(outcome("format_version", std::int64_t{0}), containing("format version 0"));
  CHECK_THAT(outcome("chart", std::string("spherical")), containing("another metric"));
  CHECK_THAT(outcome("lower", std::array{-1.0, 0.0, -0.5}), containing("another grid"));
  CHECK_THAT(outcome("upper", std::array{2.0, 1.0, 0.5}), containing("another grid"));
  CHECK_THAT(outcome("upper", std::array{1.0, 1.0}), containing("does not have 3 elements"));
}
#endif
