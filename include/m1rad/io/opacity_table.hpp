// Opacity tables from files (docs/opacity.md). Each class owns the numbers, in code units, and must
// outlive the laws that it returns.
#pragma once

#include "m1rad/io/opacity/layouts.hpp"
#include "m1rad/io/opacity/ragged_arrays.hpp"
#include "m1rad/opacity/absorbing.hpp"
#include "m1rad/opacity/bremsstrahlung.hpp"
#include "m1rad/opacity/joined.hpp"

namespace m1rad {

// Named columns, with both means at each pair of a density and a temperature.
class OpacityTable {
 public:
  OpacityTable(const std::filesystem::path& path, const Units& units)
      : grid_(detail::column_grid(path, units)) {}

  OpacityTable(const TextTable& table, const Units& units)
      : grid_(table, detail::table_units(units), true) {}

  TabulatedOpacity view() const& {
    return {grid_.rho.view(), grid_.T.view(), grid_.ln_per_mass.data()};
  }
  TabulatedOpacity view() const&& = delete;

 private:
  detail::ColumnGrid grid_;
};

// What a file may leave open.
struct TableOptions {
  int table = 0;                           // its number, in a file with several
  std::filesystem::path log_T{}, log_R{};  // the axes of a bare matrix
};

// A table as its authors publish it. The layout is known from the content.
class PublishedTable {
 public:
  PublishedTable(const std::filesystem::path& path, const Units& units,
                 const TableOptions& options = {})
      : PublishedTable(
            detail::read_table(detail::Listing(path), options.table, options.log_T, options.log_R),
            path, units) {}

  // The layout, and what the file says of its composition.
  const std::string& description() const { return description_; }
  bool has_planck() const { return has_planck_; }

  // The Planck mean absorbs. Without one, it throws.
  RaggedOpacity view() const& {
    if (has_planck_) return arrays_.view();
    throw InputError(fmt::format(
        "{}: the table has no Planck mean, so say what absorbs. In place of view(), call "
        "absorbing_as(law), as with Bremsstrahlung(units) or a table of Planck means, or "
        "absorbing_all_but(law), as with Thomson(units)",
        source_));
  }

  // The absorption is a law's, or the Planck mean or only mean of another table.
  template <class Law, class = detail::IfLaw<Law>>
  AbsorbingAs<Law> absorbing_as(const Law& law) const& {
    return {arrays_.view(), law};
  }
  AbsorbingAs<RaggedOpacity> absorbing_as(const PublishedTable& planck) const& {
    return absorbing_as(planck.arrays_.view());
  }

  // The absorption is the Rosseland mean less a law's extinction, and at least 0.
  template <class Law, class = detail::IfLaw<Law>>
  AbsorbingAllBut<Law> absorbing_all_but(const Law& scattering) const& {
    return {{arrays_.view(), scattering}};
  }

  // A law would outlive a temporary table.
  void view() const&& = delete;
  void absorbing_as(const PublishedTable&&) const& = delete;
  void absorbing_as(const auto&) const&& = delete;
  void absorbing_all_but(const auto&) const&& = delete;

 private:
  PublishedTable(const detail::Isotherms& table, const std::filesystem::path& path,
                 const Units& units)
      : source_(path.string()),
        description_(table.description),
        has_planck_(table.has_planck),
        arrays_(table, detail::table_units(units), source_) {}

  std::string source_, description_;
  bool has_planck_;
  detail::RaggedArrays arrays_;
};

}  // namespace m1rad
