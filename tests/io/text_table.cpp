// Tables as people save them, and the refusal of those that cannot be read with certainty.
#include "m1rad/io/text_table.hpp"

#include <random>

#include "support/catch.hpp"
#include "support/refusal.hpp"

using namespace m1rad;
using namespace std::string_literals;

namespace {

TextTable parsed(const std::string& bytes) { return {detail::decoded_text(bytes, "file"), "file"}; }

std::string utf16(const std::u16string& text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    for (const bool high : {big_endian, !big_endian}) bytes += char(high ? unit >> 8U : unit);
  }
  return bytes;
}

}  // namespace

TEST_CASE("One table, saved in many ways") {
  const std::u16string wide = u"# \U0001F31F\r\nx\ty\r\n1.5\t\u22122e-3\r\n10\t4\r\n";
  const std::vector<std::string> files{
      "x,y\n1.5,-2e-3\n10,4\n",
      "x,y\r\n1.5,-2e-3\r\n10,4",
      "x,y\r1.5,-2e-3\r10,4\r\x1A",
      "\xEF\xBB\xBFx;y\n1.5;-2e-3\n10;4\n",
      "sep=;\nx;y\n1,5;-0,002\n10;4\n",
      "x\t\ty\n1.5\t-2e-3\n10\t\t4\n",
      "  X     Y\n  1.5D0 -2.0d-3\n  +1.0+001 \t4.\n",
      "Results of run 7, second try\n\nx, y\n1.5, -2E-03\n\n10 , 4\n",
      "Title\n# x y\n1.5 -2e-3  # the first\n! more\n10 4\n",
      "\"# made by hand, once\",,\nx,y,\n,,\n1.5,-2e-3,\n10,4,\n,,\n",
      "\"x\",\"y\"\n\"1,5\",\"-0,002\"\n\"10\",\"4\"\n",
      ",y,note,x\n0,-2e-3,\"a, b\",1.5\n1,4,c,10\n",
      "# caf\xE9\nx,y\n1.5,-2e-3\n10,4\n",
      utf16(u"\uFEFF" + wide, false),
      utf16(u"\uFEFF" + wide, true),
      utf16(wide, false),
      utf16(wide, true)};
  for (const std::string& file : files) {
    CAPTURE(file);
    const TextTable table = parsed(file);
    CHECK(table.numbers("x") == std::vector<double>{1.5, 10});
    CHECK(table.numbers("y") == std::vector<double>{-2e-3, 4});
  }
  CHECK(detail::decoded_text(files.back(), "file").starts_with("# \xF0\x9F\x8C\x9F\nx"));
}

TEST_CASE("Text columns, parameters, names that differ by case, and NaN on request") {
  const TextTable table = parsed("# gamma=1.5, mass=3\n# check: err=2e-5\ngroup,T,t\nthin,nan,2\n");
  CHECK(table.rows() == 1);
  CHECK(table.line(0) == 4);
  CHECK(table.text(0, "Group") == "thin");
  CHECK(table.number(0, "t") == 2);
  CHECK(std::isnan(table.any_number(0, "T")));
  CHECK(table.parameter("gamma") == 1.5);
  CHECK(table.parameter("err") == 2e-5);
  CHECK_FALSE(table.has("rho"));
  CHECK_FALSE(table.has_parameter("mu"));
  CHECK_THROWS_AS(table.parameter("mu"), InputError);
  CHECK_THROWS_AS(table.number(1, "t"), InputError);
  CHECK_THROWS_AS(parsed("# a=1\n# a=2\nx\n1\n").parameter("a"), InputError);
}

TEST_CASE("A row of units may stand under the names") {
  const std::string heading =
      GENERATE("x,y,z\ncm,g/cm3,\n1,2,3", "Title\nx y z\n[pc] g/cm3 [-]\n1 2 3",
               "# x\ty\tz\n# (AU)\tg/cm3\tMyr\n1\t2\t3", "# x y z\nK g/cm3 -\n1 2 3");
  CAPTURE(heading);
  CHECK(parsed(heading).number(0, "z") == 3);
  CHECK(parsed(heading).unit("y") == "g/cm3");
}

TEST_CASE("Names that look a little like units stay names") {
  for (const char* file : {"My table\nm k\n1 2\n", "My table\ndE/dt k\n1 2\n"}) {
    CHECK(parsed(file).number(0, "k") == 2);
  }
}

TEST_CASE("A binary file is called binary") {
  for (const std::string& bytes : {"\x89HDF\r\n\x1A\n\0\0"s, "\0\0\0\0\0\0\xF0\x3F\1"s,
                                   "\0\xD8 bytes that are not UTF-16"s, "\x1F\x8B\x08\x08zip"s}) {
    CHECK(refusal([&] { parsed(bytes); }).find("a binary file") != std::string::npos);
  }
}

TEST_CASE("A refusal names the line and the cause") {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "line 1: the file ends with no row"},
      {"x,y\n", "line 2: the file ends with no row"},
      {"1,2\n3,4\n", "line 1: these numbers have no line of column names"},
      {"x,y\n1,2\n3\n", "line 3: '3' has 1 values, but line 1 names 2"},
      {"x,y\n1,5,2\n", "line 2: '1,5,2' has 3 values"},
      {"x,y\n,2\n", "line 2: '' in column 'x' is not a number"},
      {"x,y\n1,2\n1.5e,2\n", "line 3: '1.5e' in column 'x' is not a number"},
      {"x,y\n1,oops\n3,4\n", "line 2: 'oops' in column 'y' is not a number"},
      {"x,y\n1e999,2\n3,4\n", "line 2: '1e999' in column 'x'"},
      {"x,y\nnan,2\n", "line 2: 'nan' in column 'x' is not finite"},
      {"x;y\n1,234;2\n", "line 2: '1,234' in column 'x' is ambiguous"},
      {"x;y\n1.234;2,5\n", "line 2: '1.234' in column 'x' is ambiguous"},
      {"x,y\n\"1,234\",2.5\n", "line 2: '1,234' in column 'x' is ambiguous"},
      {"# t\na,y\n1,2\n", "line 2: no column is named 'x'; the columns are 'a', 'y'"},
      {"x,x,y\n1,2,3\n", "line 1: more than one column is named 'x'"},
      {"x,y\n1,\0\n"s, "line 2: this is not text"},
      {utf16(u"x\n\xD800y", false), "line 2: this is not valid UTF-16"},
      {utf16(u"x\n1", false) + "2", "line 2: UTF-16 text is cut short"}};
  for (const auto& entry : cases) {
    const std::string message = refusal([&entry] {
      const TextTable table = parsed(entry.first);
      table.numbers("x");
      table.numbers("y");
    });
    CAPTURE(entry.first, message);
    CHECK(message.starts_with("file, " + entry.second));
  }
}

TEST_CASE("Files that are missing, oversized or folders are refused") {
  const auto folder = std::filesystem::temp_directory_path();
  const auto path = folder / fmt::format("m1rad_table_{}.csv", std::random_device()());
  CHECK(refusal([&] { return TextTable(path); }).starts_with("cannot read " + path.string()));
  CHECK(refusal([&] { return TextTable(folder); }).starts_with("cannot read"));
  std::ofstream(path) << "x,y\n1,2\n3,4\n";
  CHECK(TextTable(path).number(1, "y") == 4);
  CHECK(refusal([&] { return detail::read_text(path, 12); }) == "accepted");
  CHECK(refusal([&] {
          return detail::read_text(path, 11);
        }).ends_with("line 3: the file is larger than the limit of 11 bytes"));
  std::filesystem::remove(path);
}
