// The attributes of a snapshot or checkpoint. docs/formats.md describes the format.
#pragma once

#include <fmt/ranges.h>

#include <sstream>

#include "m1rad/io/hdf5/checksum.hpp"
#include "m1rad/io/solver_view.hpp"

namespace m1rad::detail {

inline constexpr std::int64_t format_version = 1;
inline constexpr const char* restart_path = "restart/values";
inline constexpr std::string_view flow_group = "flow/";

struct Header {
  std::string format = "m1rad";
  std::int64_t version = format_version;
  double time = 0;
  std::int64_t steps = 0;
  std::array<std::int64_t, 3> cells{};
  std::array<double, 3> lower{}, upper{};
  std::string chart, closure, variables;
  double gamma = 0, a_rad = 0, cfl = 0;
  std::array<double, 39> metric_samples{};
  std::array<double, 14> budgets{};
  std::int64_t checksum = 0;  // of the restart values
  Checksums checksums;        // of the other datasets; release 1.0 wrote none
  std::string finished;       // the limits that the run has reached, or "" while it is under way
  std::map<std::string, std::string> parameters;
  std::map<std::string, std::int64_t> repairs;
  std::map<std::string, double> units;
  std::map<std::string, double> ledger;  // beyond `budgets`; release 1.0 wrote none

  // Calls f(name in the file, member) for each that every file has.
  template <class Self, class F>
  static void attributes(Self& h, const F& f) {
    f("format", h.format), f("format_version", h.version), f("time", h.time), f("steps", h.steps);
    f("cells", h.cells), f("lower", h.lower), f("upper", h.upper), f("chart", h.chart);
    f("closure", h.closure), f("restart_variables", h.variables), f("gamma", h.gamma);
    f("a_rad", h.a_rad), f("cfl", h.cfl), f("metric_samples", h.metric_samples);
    f("budgets", h.budgets), f("checksum", h.checksum), f("finished", h.finished);
    f("parameters", h.parameters), f("repairs", h.repairs), f("units", h.units);
  }
};

// A metric is known by its values: g_{mu nu} and the physical coordinates at three points inside
// the grid, none of them on a plane of symmetry.
inline std::array<double, 39> metric_samples(const SolverView& solver) {
  std::array<double, 39> samples{};
  std::size_t next = 0;
  const auto keep = [&](double value) { samples.at(next++) = value; };
  const Grid& grid = solver.grid;
  for (const Vec3<double>& at : {Vec3<double>{0.11, 0.37, 0.83}, Vec3<double>{0.43, 0.79, 0.17},
                                 Vec3<double>{0.89, 0.13, 0.41}}) {
    Vec3<double> x{};
    for (int d = 0; d < 3; ++d) x[d] = grid[d].at(at[d] * grid[d].cells);
    const Sym4<double> g = solver.metric(x);
    const Vec3<double> physical = solver.physical(x);
    for_each_member(host_only(keep), g), for_each_member(host_only(keep), physical);
  }
  return samples;
}

// One code unit of each quantity, in cgs.
inline std::map<std::string, double> units_in_cgs(const Units& units) {
  return {{"solar_masses", units.solar_masses},
          {"mu", units.mu},
          {"length_cm", 1 / units.cm()},
          {"time_s", 1 / units.second()},
          {"density_g_per_cm3", 1 / units.g_per_cm3()},
          {"energy_density_erg_per_cm3", 1 / units.erg_per_cm3()},
          {"flux_erg_per_cm2_s", 1 / units.erg_per_cm2_s()},
          {"temperature_K", 1 / units.kelvin()}};
}

// All but the checksums. It is collective.
inline Header header_of(const SolverView& solver, const Metadata& metadata) {
  Header header;
  header.time = solver.time();
  header.steps = solver.steps();
  for (int d = 0; d < 3; ++d) {
    header.cells[d] = solver.grid[d].cells;
    header.lower[d] = solver.grid[d].lower;
    header.upper[d] = solver.grid[d].upper;
  }
  header.chart =
      std::array{"cartesian", "cylindrical", "spherical"}[static_cast<int>(solver.chart)];
  header.closure = solver.closure;
  for (const std::string& name : solver.variables) {
    require(!name.empty() && name.find(',') == std::string::npos &&
                std::ranges::count(solver.variables, name) == 1,
            "the variable '{}' cannot be saved: it needs a name of its own, without a comma", name);
  }
  header.variables = fmt::format("{}", fmt::join(solver.variables, ","));
  header.gamma = solver.gamma;
  header.a_rad = solver.a_rad;
  header.cfl = solver.cfl;
  header.metric_samples = metric_samples(solver);
  Ledger ledger = solver.ledger();
  double* next = header.budgets.data();
  for_each_budget(ledger, [&next](double amount) { *next++ = amount; });
  for_each_named_amount(ledger,
                        [&](const std::string& name, double x) { header.ledger[name] = x; });
  header.repairs = ledger.repairs;
  header.parameters = metadata.parameters;
  if (metadata.units) header.units = units_in_cgs(*metadata.units);
  return header;
}

// With this share of its masses and energies.
inline Ledger ledger_of(const Header& header, double share = 1) {
  Ledger ledger;
  ledger.repairs = header.repairs;
  const double* next = header.budgets.data();
  for_each_budget(ledger, [&](double& amount) { amount = share * *next++; });
  for_each_named_amount(ledger, [&](const std::string& name, double& amount) {
    if (header.ledger.contains(name)) amount = share * header.ledger.at(name);
  });
  return ledger;
}

inline Index cells_of(const Header& header) {
  const auto& [x, y, z] = header.cells;
  return {static_cast<int>(x), static_cast<int>(y), static_cast<int>(z)};
}

// The names of the restart values, in the file's order.
inline std::vector<std::string> variables_of(const Header& header) {
  std::vector<std::string> names;
  std::istringstream list(header.variables);
  for (std::string name; std::getline(list, name, ',');) names.push_back(name);
  return names;
}

inline void write_header(hid_t file, const Header& header) {
  Header::attributes(header, [file](const char* name, const auto& x) { hdf5::put(file, name, x); });
  hdf5::put(file, "checksums", header.checksums);
  hdf5::put(file, "ledger", header.ledger);
}

inline Header read_header(hid_t file) {
  Header header;
  const auto has = [file](const char* name) { return hdf5::checked(H5Aexists(file, name)) > 0; };
  const bool marked = has("format") && has("format_version");
  if (marked) hdf5::get(file, "format", header.format);
  require(marked && header.format == "m1rad", "it is an HDF5 file, but not one of m1rad's");
  hdf5::get(file, "format_version", header.version);
  require(header.version >= 1 && header.version <= format_version,
          "it has format version {}, and this release reads versions up to {}", header.version,
          format_version);
  Header::attributes(header, [file](const char* name, auto& x) { hdf5::get(file, name, x); });
  if (hdf5::has_link(file, "checksums")) hdf5::get(file, "checksums", header.checksums);
  if (hdf5::has_link(file, "ledger")) hdf5::get(file, "ledger", header.ledger);
  return header;
}

}  // namespace m1rad::detail
