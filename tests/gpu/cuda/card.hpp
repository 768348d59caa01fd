// What runs on the card beside the Solvers. card.cu defines it.
#pragma once

#include <chrono>
#include <string>

#include "gpu/cells.hpp"
#include "gpu/pack_host.hpp"

namespace card {

std::string name();
double bytes_per_second();
double operations_per_second();
pack_host::Result pack_result();
std::vector<m1rad::detail::Outcome<double>> solved(const std::vector<cells::Cell>& list);

template <class F>
double seconds_of(const F& f) {
  const auto start = std::chrono::steady_clock::now();
  f();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

}  // namespace card
