// A libFuzzer target, built by hand (docs/opacity.md). Any bytes give a table or an InputError, and
// an accepted table gives a positive opacity.
#include <cstdint>
#include <cstdlib>

#include "m1rad/io/opacity_table.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace m1rad;
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const TextTable table(detail::decoded_text(bytes, "input"), "input");
    if (table.has_parameter("a")) table.parameter("a");
    const OpacityTable opacity(table, Units{});
    for (const double T : {0.0, 1e-9, 1e300}) {
      if (!(opacity.view()(Conditions<double>{1, T, T}).extinction > 0)) std::abort();
    }
  } catch (const InputError&) {
    return 0;
  }
  return 0;
}
