// Which reader a file's content calls for.
#pragma once

#include "m1rad/io/opacity/full_grid.hpp"
#include "m1rad/io/opacity/matrix.hpp"
#include "m1rad/io/opacity/mesa.hpp"
#include "m1rad/io/opacity/opacity_project.hpp"
#include "m1rad/io/opacity/opal.hpp"
#include "m1rad/io/opacity/tops.hpp"

namespace m1rad::detail {

enum class TableLayout { opal, mesa, tops, zhu, opacity_project, matrix, columns };

inline TableLayout layout_of(const Listing& file) {
  if (is_mesa(file)) return TableLayout::mesa;
  if (is_opal(file)) return TableLayout::opal;
  if (is_tops(file)) return TableLayout::tops;
  if (is_zhu(file)) return TableLayout::zhu;
  if (is_opacity_project(file)) return TableLayout::opacity_project;
  return is_bare_matrix(file) ? TableLayout::matrix : TableLayout::columns;
}

// The table of a file that has its own axes. Only OPAL's layout reads the number.
inline Isotherms read_alone(const Listing& file, TableLayout layout, int number) {
  if (layout == TableLayout::opal) return read_opal(file, number);
  if (layout == TableLayout::mesa) return read_mesa(file);
  if (layout == TableLayout::tops) return read_tops(file);
  if (layout == TableLayout::zhu) return read_zhu(file);
  if (layout == TableLayout::opacity_project) return read_opacity_project(file);
  if (layout == TableLayout::columns) return read_columns({file.whole_text(), file.source()});
  file.refuse(0,
              "these numbers have no line of column names above them. If they are a matrix in T "
              "and R, give the files of its axes, with the options `log_T` and `log_R` (--log-T, "
              "--log-R)");
}

// The table of a matrix, which may have a title that looks like the names of columns.
inline Isotherms read_with_axes(const Listing& file, TableLayout layout,
                                const std::filesystem::path& log_T,
                                const std::filesystem::path& log_R) {
  if (layout != TableLayout::matrix && layout != TableLayout::columns) {
    file.refuse(0, "this table has its own axes, and takes no files of log T and log R");
  }
  if (log_T.empty() || log_R.empty()) {
    file.refuse(0, "a matrix needs the files of both axes, but that of {} is not given",
                log_T.empty() ? "log T" : "log R");
  }
  return read_matrix(file, Listing(log_T), Listing(log_R));
}

// What read() returns, if the file is whole. Any file is taken for named columns in the end, so
// when those fail, a layout that it comes near to gives the cause.
template <class Read>
auto read_with_advice(const Listing& file, TableLayout layout, const Read& read) {
  require_whole_last_number(file, layout == TableLayout::columns ? file.size() : 1);
  if (layout == TableLayout::opal) refuse_opal_without_axis(file);
  try {
    return read();
  } catch (const InputError&) {
    if (layout == TableLayout::columns) refuse_pressure_axis(file), refuse_opal_without_axis(file);
    throw;
  }
}

// A file's table with a number, or with 0 its only one.
inline Isotherms read_table(const Listing& file, int number,
                            const std::filesystem::path& log_T = {},
                            const std::filesystem::path& log_R = {}) {
  const TableLayout layout = layout_of(file);
  Isotherms table =
      log_T.empty() && log_R.empty()
          ? read_with_advice(file, layout, [&] { return read_alone(file, layout, number); })
          : read_with_axes(file, layout, log_T, log_R);
  if (layout != TableLayout::opal && number != 0 && number != 1) {
    file.refuse(0, "there is no table {}: the file has one", number);
  }
  return table;
}

// A file's named columns as a full grid. If it has another layout, the error says what reads that.
inline ColumnGrid column_grid(const std::filesystem::path& path, const Units& units) {
  const Listing file(path);
  const auto read = [&] {
    return ColumnGrid(TextTable(file.whole_text(), file.source()), table_units(units), true);
  };
  try {
    return read_with_advice(file, TableLayout::columns, read);
  } catch (const InputError& error) {
    if (layout_of(file) == TableLayout::columns) throw;
    throw InputError(fmt::format(
        "{}. The file looks like a published table: read it with PublishedTable", error.what()));
  }
}

}  // namespace m1rad::detail
