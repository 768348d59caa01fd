// A host's pack of blocks, on the CPU and on the stand-in for a GPU.
#include <sstream>

#include "gpu/pack_host.hpp"
#include "gpu/stand_in.hpp"
#include "support/catch.hpp"

namespace {

using namespace pack_host;
using host::Excision;
using host::PackFields;

m1rad_field of_block(const host::PackField& field, int block) {
  return {field.data + block * field.block_stride,
          {field.stride[0], field.stride[1], field.stride[2]},
          field.component};
}

m1rad_fields of_block(const PackFields& f, int block) {
  const auto at = [block](const host::PackField& field) { return of_block(field, block); };
  const auto& [P, U] = std::pair(f.primitives, f.conserved);
  m1rad_fields one{
      {at(P.rho), at(P.thermal), at(P.u), at(P.B), at(P.radiation)},
      {at(U.mass), at(U.energy), at(U.momentum), at(U.B), at(U.radiation), at(U.entropy)},
      {},
      {},
      at(f.handed),
      at(f.flags)};
  for (int d = 0; d < 3; ++d) {
    const PackFields::Faces& F = f.fluxes[d];
    one.fluxes[d] = {at(F.radiation), at(F.trapped_speed), at(F.mass), at(F.entropy)};
  }
  return one;
}

TEMPLATE_TEST_CASE("A pack gives what its blocks give one by one", "", Cpu, StandIn) {
  Result alone{Arrays(3), {}, nullptr};
  alone.arrays.visit(Cpu{}, [&](const PackFields& fields) {
    for (int m = 0; m < 3; ++m) {
      host::BlockOptions own = options;
      for (int d = 0; d < 3; ++d) own.spacing[d] = SpacingAt{}(m, 0, 0, 0)[d];
      host::Block block(grey, own);
      block.set_metric([m](int where, auto... at) { return GeometryAt{}(where, m, at...); });
      block.set_floors([m](auto... at) { return FloorAt{}(m, at...); });
      alone.tally += make_calls(block, of_block(fields, m));
    }
  });
  Result together = result_on<TestType>();
  REQUIRE(together.error == nullptr);
  // Only a pack writes the trapped speed at the far faces of the first ghost cells.
  double least_far = 1;
  together.arrays.for_each_cell([&](int m, int i, int j, int k) {
    for (int d = 0; d < 3; ++d) {
      const int n = std::array{i, j, k}[d];
      if (n != ghosts - 1 && n != ghosts + cells[d] + 1) continue;
      const double speed = std::exchange(together.arrays(m, fluxes + 7 * d + 4, i, j, k), 0);
      if (m == 0 && d == 0 && j == 4 && k == 4) least_far = std::min(least_far, speed);
    }
  });
  CHECK(least_far > 0);
  CHECK(difference(alone, together) < 1e-9);
  CHECK(alone.tally.floor > 0);
  CHECK(alone.tally.cold_gas > 0);
}

// The metric is singular at the centre of cell (4, 4, 4) in block 0.
struct Hole {
  GeometryAt regular{};

  host::Geometry<double> operator()(int where, int block, int i, int j, int k) const {
    const bool singular = block == 0 && i == 4 && j == 4 && k == 4 && where == M1RAD_CENTRE;
    return singular ? host::geometry(CartesianKerrSchild{0.7}(Vec3<double>{}))
                    : regular(where, block, i, j, k);
  }
};

Excision excision_at(int block, int i, int j, int k) {
  if (block != 0 || j != 4 || k != 4) return Excision::none;
  return i == 4 ? Excision::excised : (i == 7 ? Excision::first_order : Excision::none);
}

TEMPLATE_TEST_CASE("An excised cell rests on its floors, and marked faces are of first order", "",
                   Cpu, StandIn) {
  host::BlockPack refused(TestType{}, grey, options);
  refused.set_metric(2, Hole{}, SpacingAt{});
  CHECK_THAT(refused.error(), containing("not finite"));

  // The flux between cells 6 and 7 of a row, after cell 5 has been made brighter.
  const auto run = [](int j, double brighter) {
    host::BlockPack pack(TestType{}, grey, options);
    pack.set_metric(2, Hole{}, SpacingAt{}, [](auto... at) { return excision_at(at...); });
    pack.set_floors(host::CellFloor{1e-3, 1e-5, 1e-7});
    Arrays a(2);
    a(0, moments, 5, j, 4) *= brighter;
    a.visit(TestType{},
            [&](const PackFields& fields) { pack.to_conserved(fields), pack.repair(fields); });
    CHECK(a(0, moments, 4, 4, 4) == 1e-7);
    a(0, radiation, 4, 4, 4) = NAN;
    a.visit(TestType{}, [&](const PackFields& fields) {
      pack.fluxes(fields, 0.02), pack.entropy_fluxes(fields), pack.add_source(fields, 0.02);
      const host::Tally tally = pack.exchange(fields, 0.02);
      CHECK(tally.failed + tally.invalid_input == 0);
    });
    REQUIRE(pack.error() == nullptr);
    CHECK(a(0, rho, 4, 4, 4) == 1e-3);
    CHECK(a(0, u, 4, 4, 4) == 0);
    CHECK(a(0, radiation, 4, 4, 4) == Approx(-1e-7));
    return a(0, fluxes, 7, j, 4);
  };
  CHECK(run(4, 1) == run(4, 0.1));
  CHECK(run(5, 1) != run(5, 0.1));
}

TEMPLATE_TEST_CASE("A trial update is tested for gas and radiation together", "", Cpu, StandIn) {
  const auto marked_under = [](const OpacityPerLength& law) {
    host::BlockPack pack(TestType{},
                         host::Radiation{Medium<OpacityPerLength>{{4.0 / 3}, 1, law}, host::harm},
                         options);
    pack.set_metric(2, GeometryAt{400}, SpacingAt{});
    Arrays a(2);
    a.for_each_cell([&](int block, int i, int j, int k) {
      a(block, moments, i, j, k) = 1, a(block, moments + 2, i, j, k) = 0;
    });
    a.visit(TestType{}, [&](const PackFields& fields) {
      pack.to_conserved(fields), pack.fluxes(fields, 0.02);
    });
    a(1, mass, 2, 4, 4) = -1;       // in the first layer of ghosts
    a(0, energy, 5, 4, 4) += 0.15;  // more than the gas has, and less than the radiation
    a.visit(TestType{}, [&](const PackFields& fields) {
      const auto marks = detail::blocks::view_of(host::field_of(a, marked));
      PackFields::Conserved trial = fields.conserved;
      trial.radiation.data = trial.entropy.data = reinterpret_cast<double*>(8);  // it is not read
      pack.test_update(trial, 0.02, [marks](int block, int i, int j, int k) {
        marks.store(detail::Site<double>{i, j, k, 1, block}, 1.0);
      });
    });
    std::vector<int> found;
    a.for_each_cell([&](int block, int i, int j, int k) {
      if (a(block, marked, i, j, k) != 0) found.push_back(1000 * block + 100 * i + 10 * j + k);
    });
    return found;
  };
  CHECK(marked_under({0, 0}) == std::vector{544, 1244});
  CHECK(marked_under({100, 0}) == std::vector{1244});
}

TEMPLATE_TEST_CASE("A prolonged cell with |F| > E is repaired, and no other is touched", "", Cpu,
                   StandIn) {
  host::BlockPack pack(TestType{}, grey, options);
  pack.set_metric(2, GeometryAt{1e9}, SpacingAt{});
  Arrays a(2);
  a.visit(TestType{}, [&](const PackFields& fields) { pack.to_conserved(fields); });
  const double E = -a(1, radiation, 4, 4, 4);
  a(1, radiation + 1, 4, 4, 4) = 3 * E, a(1, radiation + 2, 4, 4, 4) = 4 * E;
  a(1, radiation, 5, 4, 4) = 1024, a(0, radiation, 0, 0, 0) = 1024;  // E < 0, also in a ghost
  Arrays before = a;
  host::Tally tally;
  a.visit(TestType{}, [&](const PackFields& fields) { tally = pack.repair(fields); });
  CHECK(tally.flux_limited == 1);
  CHECK(tally.radiation_repaired == 2);
  CHECK(tally.added_energy == Approx(1025 * 0.5 * 0.4 * 0.3 / 8).epsilon(1e-6));
  CHECK(a(1, radiation, 4, 4, 4) == Approx(-E).epsilon(1e-6));
  CHECK(a(1, radiation + 2, 4, 4, 4) == Approx(0.8 * E).epsilon(1e-6));
  for (int variable = mass; variable <= entropy; ++variable)
    CHECK(a(1, variable, 3, 4, 4) == before(1, variable, 3, 4, 4));
}

TEST_CASE("A prolonged cell without a gas state gets its floors, whatever its primitives were") {
  host::BlockPack pack(Cpu{}, grey, options);
  pack.set_metric(1, GeometryAt{1e9}, SpacingAt{}), pack.set_floors(FloorAt{});
  Arrays a(1);
  a.visit(Cpu{}, [&](const PackFields& fields) { pack.to_conserved(fields); });
  const double E = a(0, radiation, 4, 4, 4);
  a(0, mass, 4, 4, 4) = -1;
  for (const int variable : {rho, thermal, u}) a(0, variable, 4, 4, 4) = NAN;
  a.visit(Cpu{}, [&](const PackFields& fields) { CHECK(pack.repair(fields).invalid_input == 1); });
  CHECK(a(0, mass, 4, 4, 4) == Approx(0.6));
  CHECK(a(0, thermal, 4, 4, 4) == Approx(3e-12).margin(0));
  CHECK(a(0, radiation, 4, 4, 4) == Approx(E));
}

TEST_CASE("Uniform blocks have the geometry of their cells, and masks give their excision") {
  const auto after = [](const auto& set_geometry) {
    host::BlockPack pack(Cpu{}, grey, options);
    set_geometry(pack), pack.set_floors(FloorAt{});
    Arrays a(2);
    host::Tally tally;
    a.visit(Cpu{}, [&](const PackFields& fields) { tally = make_calls(pack, fields); });
    return Result{a, tally, pack.error()};
  };
  const Result by_cells = after([](auto& pack) {
    pack.set_metric(2, GeometryAt{}, SpacingAt{}, [](auto... at) { return excision_at(at...); });
  });
  const auto mask = [](Excision kind) {
    return [kind](int block, int k, int j, int i) { return excision_at(block, i, j, k) == kind; };
  };
  const Result by_blocks = after([&](auto& pack) {
    const auto block_at = [](int m) {
      return host::UniformBlock{{4 + 3.0 * m, 4 + 3.0 * m, 4 + 3.0 * m}, SpacingAt{}(m, 0, 0, 0)};
    };
    pack.set_uniform_blocks(
        2, CartesianKerrSchild{0.7}, block_at,
        host::ExcisionMasks{true, mask(Excision::excised), mask(Excision::first_order)});
  });
  REQUIRE(by_blocks.error == nullptr);
  CHECK(difference(by_cells, by_blocks) < 1e-12);
  std::ostringstream line;
  line << by_blocks.tally;
  CHECK_THAT(line.str(), containing("failed=0 ") && containing(" courant=0."));
}

TEST_CASE("A beam that is rounded past |f| = 1 is valid input") {
  const auto invalid = [](double excess) {
    host::BlockPack pack(Cpu{}, grey, options);
    pack.set_metric(1, GeometryAt{1e17}, SpacingAt{});
    Arrays a(1);
    a(0, moments + 2, 4, 4, 4) = 1 + excess;
    host::Tally tally;
    a.visit(Cpu{}, [&](const PackFields& fields) { tally = pack.fluxes(fields, 0); });
    REQUIRE(pack.error() == nullptr);
    return tally.invalid_input;
  };
  CHECK(invalid(1e-13) == 0);
  CHECK(invalid(1e-10) == 1);
}

TEST_CASE("A pack refuses floors and radii that a regrid has lost, and a missing stride") {
  const auto error_after = [](bool floors_again, bool radii_again, std::ptrdiff_t stride) {
    host::BlockPack pack(Cpu{}, grey, options);
    for (const bool first : {true, false}) {
      pack.set_metric(2, GeometryAt{}, SpacingAt{});
      if (first || floors_again) pack.set_floors(FloorAt{});
      if (first || radii_again) pack.set_radii([](auto... /*at*/) { return 1.0; });
    }
    Arrays(2).visit(Cpu{}, [&](PackFields fields) {
      fields.conserved.mass.block_stride *= stride;
      pack.to_conserved(fields), pack.exchange(fields, 0.02);
    });
    return std::string(pack.error() == nullptr ? "" : pack.error());
  };
  CHECK(error_after(true, true, 1).empty());
  CHECK_THAT(error_after(false, true, 1), containing("set_floors"));
  CHECK_THAT(error_after(true, false, 1), containing("set_radii"));
  CHECK_THAT(error_after(true, true, 0), containing("block_stride"));
}

}  // namespace
