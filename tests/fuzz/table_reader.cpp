// A libFuzzer target, built by hand (docs/opacity.md). Any bytes give a table or an InputError, and
// an accepted table gives a positive opacity.
#include <cstdint>
#include <cstdlib>

#include "m1rad/io/opacity_table.hpp"

namespace {

using namespace m1rad;

template <class Law>
void require_positive(const Law& law) {
  for (const double T : {0.0, 1e-9, 1e-8, 1e300}) {
    for (const double rho : {1e-7, 1.0}) {
      const Conditions<double> at{rho, T, T};
      if (!(law(at).extinction > 0) || (T == 0 && !law.outside_table(at))) std::abort();
    }
  }
}

void read_columns(const std::string& text) {
  const TextTable table(text, "input");
  if (table.has_parameter("a")) table.parameter("a");
  const OpacityTable opacity(table, Units{});
  require_positive(opacity.view());
}

void look_up(const detail::Isotherms& table) {
  const detail::RaggedArrays arrays(table, detail::table_units(Units{}), "input");
  require_positive(arrays.view());
}

// The size of the text chooses among the tables of the sample.
void read_published(const std::string& text) {
  const detail::Listing file(text, "input");
  look_up(
      detail::read_table(file, detail::is_opal(file) ? std::array{0, 7, 112}[text.size() % 3] : 0));
}

// The text as a matrix, and then as each of its axes.
template <int role>
void read_matrix(const std::string& text) {
  const auto part = [&text](int which, const char* usual) {
    return detail::Listing(which == role ? text : usual, "input");
  };
  look_up(detail::read_matrix(part(0, "1 2 3 4\n5 6 7 8\n9 8 7 6"), part(1, "4 5 7"),
                              part(2, "-4 -3 -2 -1")));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  for (const auto read :
       {read_columns, read_published, read_matrix<0>, read_matrix<1>, read_matrix<2>}) {
    try {
      read(detail::decoded_text(bytes, "input"));
    } catch (const InputError&) {
      continue;
    }
  }
  return 0;
}
