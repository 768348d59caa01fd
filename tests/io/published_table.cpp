// Each published layout, against the power laws that its sample was written from.
#include "io/samples.hpp"
#include "io/scratch.hpp"
#include "m1rad/io/opacity_table.hpp"
#include "m1rad/opacity/plasma.hpp"
#include "support/catch.hpp"
#include "support/refusal.hpp"

using namespace m1rad;

namespace {

constexpr Units units{1e8, 1e-10, 0.6};

Conditions<double> at(double rho, double T) {
  return {rho * units.g_per_cm3(), T * units.kelvin(), 0};
}

template <class Law>
Opacities<double> per_gram(const Law& law, double rho, double T) {
  return (units.cm() / rho) * law(at(rho, T));
}

TableOptions options_for(std::string_view name) {
  if (name == "matrix.txt") return {0, samples::path("log_T.txt"), samples::path("log_R.txt")};
  return {name == "opal.txt" ? 112 : 0};
}

PublishedTable sample(const char* name) { return {samples::path(name), units, options_for(name)}; }

// A text, read from a file whose name says nothing.
PublishedTable written(const std::string& text, const TableOptions& options = {}) {
  const Scratch scratch;
  std::ofstream("file") << text;
  return {"file", units, options};
}

// A sample with each `from` replaced.
PublishedTable edited(const char* name, const std::string& from, const std::string& to) {
  std::string text = detail::read_text(samples::path(name));
  REQUIRE(text.find(from) != std::string::npos);
  for (std::size_t i = 0; (i = text.find(from, i)) != std::string::npos; i += to.size()) {
    text.replace(i, from.size(), to);
  }
  return written(text, options_for(name));
}

// How many points of a fine grid a table covers. At each it must have the means of another table.
int points_in_common(const PublishedTable& part, const PublishedTable& whole) {
  const auto ours = part.absorbing_as(part), theirs = whole.absorbing_as(whole);
  int covered = 0, wrong = 0;
  for (int i = 0; i < 30; ++i) {
    for (int j = 0; j < 12; ++j) {
      const auto point = at(std::pow(10, 0.5 * i - 10.1), std::pow(10, 0.25 * j + 4.1));
      if (ours.outside_table(point)) continue;
      ++covered;
      wrong += ours(point).absorption != Approx(theirs(point).absorption).epsilon(1e-12) ||
               ours(point).extinction != Approx(theirs(point).extinction).epsilon(1e-12);
    }
  }
  CHECK(wrong == 0);
  return covered;
}

}  // namespace

TEST_CASE("Each layout is known by its content, with any line ends, blanks and comments") {
  using Case = std::tuple<const char*, const char*, bool>;
  const auto [name, description, has_planck] = GENERATE(
      Case{"opal.txt", "OPAL layout: TABLE #112 second X=0.2000", false},
      Case{"mesa.txt", "MESA layout: X=0.6 Z=0.1", false}, Case{"matrix.txt", "Bare matrix", false},
      Case{"opacity_project.txt", "Opacity Project layout: X= 6.000E-01", true},
      Case{"tops.txt", "TOPS layout: TOPS results for made-up gas", true},
      Case{"zhu.txt", "Zhu layout", true}, Case{"columns.csv", "Named columns", true});
  const std::string line_end = GENERATE("\n", "\xC2\xA0\r\n\r\n", "\xA0# a note\r");
  CAPTURE(name, line_end);
  const PublishedTable table = edited(name, "\n", line_end);
  CHECK(table.description().starts_with(description));
  CHECK(table.has_planck() == has_planck);
  const auto law = table.absorbing_as(table);
  for (const auto& [rho, T] : {std::pair{2e-8, 2e4}, {1e-6, 1e5}, {1e-4, 4e5}}) {
    const Opacities<double> kappa = per_gram(law, rho, T);
    CHECK(kappa.extinction == Approx(samples::rosseland(rho, T)).epsilon(1e-6));
    CHECK(kappa.absorption ==
          Approx(has_planck ? samples::planck(rho, T) : kappa.extinction).epsilon(1e-6));
  }
  CHECK_FALSE(law.outside_table(at(1e-6, 1e5)));
  CHECK(law.outside_table(at(1, 1e5)));
}

TEST_CASE("OPAL's marked, blank and absent entries are filled in, and reported") {
  const PublishedTable table = sample("opal.txt");
  const auto law = table.absorbing_as(Transparent{});
  // At R and T, the value is that at `held_R`.
  const auto check = [&law](double R, double T, double held_R, bool outside) {
    CAPTURE(R, T);
    const double per_R = std::pow(T / 1e6, 3);
    CHECK(per_gram(law, R * per_R, T).extinction == Approx(samples::rosseland(held_R * per_R, T)));
    CHECK(law.outside_table(at(R * per_R, T)) == outside);
  };
  check(1e-4, 1e4, 1e-3, true);
  check(1e-2, 1e5, 1e-2, true);
  check(1e-4, 1e6, 1e-3, true);
  check(1e-1, 1e7, 1e-2, true);
  for (const double T : {1e4, 1e5, 1e6, 1e7}) check(1e-3, T, 1e-3, false);
  check(1e-1, 1e6, 1e-1, false);

  const PublishedTable other(samples::path("opal.txt"), units, {.table = 7});
  CHECK(per_gram(other.absorbing_as(other), 1e-6, 1e5).extinction == Approx(10));
}

TEST_CASE("Numbers that touch are told apart, and a lone entry serves its isotherm") {
  const auto rosseland = [](const PublishedTable& table, double rho) {
    return per_gram(table.absorbing_as(table), rho, 1e4).extinction;
  };
  CHECK(rosseland(edited("mesa.txt", "-1.000  -0.500", "-1.000-10.500"), 1e-9) * 1e10 ==
        Approx(std::sqrt(0.1)));
  const PublishedTable lone = edited("opal.txt", "9.999 -0.500  0.000  0.500", "9.999 -0.500");
  CHECK(rosseland(lone, 1e-8) == Approx(std::sqrt(0.1)));
  CHECK(lone.absorbing_as(lone).outside_table(at(2e-9, 1e4)));
}

TEST_CASE("A point that TOPS warns of keeps its entry, and is reported") {
  const PublishedTable table = sample("tops.txt");
  const double keV = 11604518.1216;
  CHECK(per_gram(table.view(), 1e-2, 1e-3 * keV).extinction ==
        Approx(samples::rosseland(1e-2, 1e-3 * keV)));
  CHECK(table.view().outside_table(at(1e-2, 1e-3 * keV)));
  CHECK_FALSE(table.view().outside_table(at(1e-2, 0.1 * keV)));
}

TEST_CASE("A table with no Planck mean is told what absorbs, and scatters only once") {
  const PublishedTable table = sample("matrix.txt");
  CHECK(refusal([&] { table.view(); }).find("absorbing_as(law)") != std::string::npos);
  const PublishedTable planck(
      samples::path("planck_matrix.txt"), units,
      {.log_T = samples::path("planck_log_T.txt"), .log_R = samples::path("planck_log_R.txt")});
  const auto is = [](const auto& law, double absorption) {
    const Opacities<double> kappa = per_gram(law, 1e-6, 1e5);
    return kappa.absorption == Approx(absorption) && kappa.extinction == Approx(1);
  };
  CHECK(is(table.absorbing_as(planck), 10));
  CHECK(refusal([&] { table.view(); }).find("Bremsstrahlung(units)") != std::string::npos);
  CHECK(is(table.absorbing_as(FreeFree(units)), 6.4e22 * 1e-6 * std::pow(1e5, -3.5)));
  CHECK(is(table.absorbing_all_but(Thomson(units, 0.3)), 0.7));
  CHECK_FALSE(edited("columns.csv", "planck", "other").has_planck());
}

TEST_CASE("A damaged table is refused with its line and the cause") {
  const std::vector<std::array<const char*, 4>> cases{
      {"opal.txt", "#112", "#113", "line 10: there is no table 112; choose one of the file's 2"},
      {"opal.txt", "#  7", "#112", "line 21: table 112 is also on line 10"},
      {"opal.txt", "4 values", "5 values", "line 31: the file is cut short"},
      {"opal.txt", "5.00 -0.500", "5.00 -0.5OO", "line 28: '-0.5OO' is not a finite number"},
      {"opal.txt", "5.00 -0.500", "5.00 1 -0.500", "line 28: this row runs past the 4 values"},
      {"opal.txt", "5.00 -0.500", "5.00 -500.0", "line 28: -500.0 is out of range"},
      {"opal.txt", "6.00", "5.00", "line 29: this temperature repeats that of line 28"},
      {"opal.txt", "5.00 -0.500  0.000  9.999  1.000", "5.00", "line 28: all entries of this row"},
      {"opal.txt", "-2.0 ", "-5.0 ", "line 25: -5.0 is out of order"},
      {"mesa.txt", "logTs", "rows", "line 2: the header lacks logTs"},
      {"mesa.txt", "   3   ", "   4   ", "line 11: the file is cut short"},
      {"mesa.txt", "   3   ", "   2   ", "line 10: there are more rows than the header's 2"},
      {"mesa.txt", "   3   ", "   2.5 ", "line 3: '2.5' is not a count"},
      {"mesa.txt", "5.000  -0.500", "5.000",
       "line 9: '5.000   0.000   0.500   1.000' has 4 values"},
      {"matrix.txt", " 1.0000000e-01", "-1.0000000e-01", "line 1: -1.0000000e-01 is not positive"},
      {"matrix.txt", "\n", "\n1 1 1 1\n", "line 4: there are more rows than the 3 log T"},
      {"opacity_project.txt", "240   40", "280   40", "line 17: the file is cut short"},
      {"opacity_project.txt", "240   40", "200   40", "line 14: these numbers follow the last"},
      {"opacity_project.txt", "240   40", "240    0", "line 2: the indices do not rise"},
      {"opacity_project.txt", "   52 ", "   54 ", "line 11: the index here should be 52"},
      {"opacity_project.txt", "-6.00000", "-3.00000", "line 9: the densities at this temperature"},
      {"tops.txt", "T =   2", "T =   3", "line 1: this counts 3 temperatures, but the file has 2"},
      {"tops.txt", "rho =   3", "rho =   4", "line 10: this block has 3 rows"},
      {"tops.txt", "in keV", "in eV", "line 3: the units should be"},
      {"tops.txt", "7.425843E+03", "1.000000E+99", "line 12: 1.000000E+99 is no opacity"},
      {"opacity_project.txt", "1.778279E+00", "9.999E+99", "line 7: 9.999E+99 is no opacity"},
      {"matrix.txt", "1.0000000e-01", "1.0000000e+30", "line 1: 1.0000000e+30 is no opacity"},
      {"mesa.txt", "2.000\n", "-50.0\n", "line 10: -50.0 is out of range"},
      {"zhu.txt", "1e+07", "1e+38", "line 6: planck = 1e+38 is no opacity"},
      {"opal.txt", "log R\n", "\n", "line 14: this is like OPAL's layout, but lacks the line"},
      {"opal.txt", "0.1000\n\n               log R", "0.1000\n\n", "line 14: this is like OPAL's"},
      {"opal.txt", "logT  -4.0   -3.0   -2.0   -1.0", "", "line 16: this is like OPAL's layout"},
      {"opal.txt", "log R\n\nlogT  -4.0   -3.0   -2.0   -1.0", "\n\n",
       "line 16: this is like OPAL"},
      {"opal.txt", "log R", "log P", "line 12: this table is in temperature and pressure"},
      {"zhu.txt", "rho 3", "P 3", "line 1: this table is in temperature and pressure"},
      {"zhu.txt", "rho 3", "rho 4", "line 1: this counts 4 densities and 2 temperatures"},
      {"zhu.txt", "1e-2 10000.0", "\n1e-6 10000.0", "line 7: this density and temperature are"},
      {"columns.csv", ",K,", ",keV,", "line 1: no column is T (K) or log_T"}};
  for (const auto& entry : cases) {
    const std::string message = refusal([&entry] { edited(entry[0], entry[1], entry[2]); });
    CAPTURE(entry[0], entry[2], message);
    CHECK(message.starts_with(std::string("file, ") + entry[3]));
  }
}

TEST_CASE("A file that is cut at any byte is refused, or has the right means wherever it has any") {
  const std::string name =
      GENERATE("opal.txt", "mesa.txt", "matrix.txt", "log_T.txt", "log_R.txt",
               "opacity_project.txt", "tops.txt", "zhu.txt", "printed_columns.txt");
  const std::string text = detail::read_text(samples::path(name.c_str()));
  const Scratch scratch;
  const auto cut_to = [&](std::size_t size) {
    std::filesystem::remove("file");  // overwriting it would wait for the disk
    std::ofstream("file") << text.substr(0, size);
    if (!name.starts_with("log_")) return PublishedTable("file", units, options_for(name));
    TableOptions options = options_for("matrix.txt");
    (name == "log_T.txt" ? options.log_T : options.log_R) = "file";
    return PublishedTable(samples::path("matrix.txt"), units, options);
  };
  const PublishedTable whole = cut_to(text.size());
  const int all = points_in_common(whole, whole);
  for (std::size_t size = 0; size < text.size(); ++size) {
    CAPTURE(name, size);
    int covered = all;
    const std::string message = refusal([&] { covered = points_in_common(cut_to(size), whole); });
    // Named columns count nothing, so whole rows of densities are a smaller table.
    if (name != "printed_columns.txt") CHECK(covered == all);
    // The line end alone may be lacking, if a fixed format shows that the number is whole.
    if (size + 1 == text.size() && name != "zhu.txt") CHECK(message == "accepted");
  }
}

TEST_CASE("A cut is told from a table that only lacks its last line end") {
  const std::string rows = "rho,T,kappa\n1,1,0.25\n1,2,5\n3,1,1e-3\n3,2,4";
  CHECK(refusal([&] { written(rows); }) == "accepted");
  CHECK(refusal([] { edited("mesa.txt", "2.000\n", "2.0"); }) ==
        "file, line 10: the file seems cut short at '2.0', with no line end after it. If it is "
        "whole, end this line");
  const Scratch scratch;
  std::ofstream("file") << "rho T kappa\n1 1 1.0e-03\n1 2 2.0e-03\n3 1 3.0e-03\n3 2 4.0";
  CHECK(refusal([] { return OpacityTable("file", units); }).find("cut short") != std::string::npos);
}

TEST_CASE("Each mark of a missing entry is filled in, or refused in a full grid") {
  const std::string mark =
      GENERATE("99.999", "-9.999", "-99.999", "9.9999", "99.99", "-99", "999.0");
  CAPTURE(mark);
  for (const PublishedTable& table : {edited("opal.txt", "0.000  9.999", "0.000 " + mark),
                                      edited("mesa.txt", "0.500   1.000\n", mark + " 1.000\n")}) {
    const auto law = table.absorbing_as(table);
    CHECK(per_gram(law, 1e-5, 1e5).extinction == Approx(samples::rosseland(1e-5, 1e5)));
    CHECK(law.outside_table(at(1e-5, 1e5)));
  }
  const std::string rows = "rho,T,log_kappa\n1,1,-2\n1,2,3\n3,1,1\n3,2,";
  CHECK(refusal([&] {
          written(rows + mark + "\n");
        }).starts_with("file, line 5: log_kappa = " + mark + " is no opacity"));
}

TEST_CASE("Nines among their like are an opacity") {
  const auto table = written("rho,T,log_kappa\n1,1,-9.5\n1,2,-9.999\n3,1,-9\n3,2,-9.4\n");
  CHECK(std::log10(per_gram(table.view(), 1, 2).extinction) == Approx(-9.999));
}

TEST_CASE("A table in temperature and pressure is told to be resampled") {
  const std::string text =
      GENERATE("T P kappa\n1e3 1 5\n1e3 10 5\n2e3 1 5\n2e3 10 5\n",
               "log T,log P [bar],rosseland,planck\n3,0,5,5\n3,1,5,5\n4,0,5,5\n4,1,5,5\n",
               "T (K), P (dyn/cm2), rho, "
               "kappa\n1e3,1,2e-11,5\n1e3,10,2e-10,5\n2e3,1,1e-11,5\n2e3,10,1e-10,5\n",
               "log P\nlogT 0 1 2\n3 5 5 5\n4 5 5 5\n",
               "# a row for each temperature, a column for each pressure\n5 5 5\n5 5 5\n");
  CAPTURE(text);
  const auto advises = [](const std::string& message) {
    return message.find("Resample it on a full grid of rho and T") != std::string::npos;
  };
  CHECK(advises(refusal([&] { written(text); })));
  const Scratch scratch;
  std::ofstream("file") << text;
  CHECK(advises(refusal([] { return OpacityTable("file", units); })));
}

TEST_CASE("A pressure beside a grid of densities is only another column") {
  const std::string rows = "rho T P kappa\n1 1 1 5\n1 2 2 5\n3 1 3 5\n";
  CHECK(refusal([&] { written(rows + "3 2 6 5\n"); }) == "accepted");
  CHECK(refusal([&] { written(rows); }).ends_with("a table needs every pair"));
}

TEST_CASE("An axis of log P is not taken for log R") {
  const Scratch scratch;
  std::ofstream("axis") << "# log P\n1 2 3 4\n";
  const TableOptions options{0, samples::path("log_T.txt"), "axis"};
  CHECK(refusal([&] {
          return PublishedTable(samples::path("matrix.txt"), units, options);
        }).starts_with("axis, line 1: this table is in temperature and pressure"));
}

TEST_CASE("Options that are lacking, or that do not suit the file, are refused") {
  const auto log_T = samples::path("log_T.txt"), log_R = samples::path("log_R.txt");
  const auto says = [](const char* name, const TableOptions& options, const char* cause) {
    const auto read = [&] { return PublishedTable(samples::path(name), units, options); };
    return refusal(read).find(cause) != std::string::npos;
  };
  CHECK(says("opal.txt", {}, "by its number, with the option `table`"));
  CHECK(says("zhu.txt", {2}, "there is no table 2"));
  CHECK(says("mesa.txt", {0, log_T, log_R}, "has its own axes"));
  CHECK(says("matrix.txt", {}, "give the files of its axes"));
  CHECK(says("matrix.txt", {0, log_T}, "that of log R is not given"));
  CHECK(says("matrix.txt", {0, log_R, log_T}, "log_R.txt, line 1: this axis of log T reaches"));
  CHECK(refusal([] {
          return OpacityTable(samples::path("tops.txt"), units);
        }).ends_with("read it with PublishedTable"));
}
