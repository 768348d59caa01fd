// A record in each cell, of which only some variables take room. The others read as 0.
#pragma once

#include "m1rad/scheme/variable.hpp"
#include "m1rad/solver/mesh/pack_array.hpp"

namespace m1rad::detail {

// The number of variables for which keeps(variable) holds.
template <template <class> class Record, bool (*keeps)(const Variable&)>
constexpr int count_kept() {
  int count = 0;
  Record<double> record;  // with {}, GCC 12 crashes
  for_each_variable(
      [&count](const Variable& variable, double& /*x*/) { count += keeps(variable) ? 1 : 0; },
      record);
  return count;
}

template <template <class> class Record, bool (*keeps)(const Variable&)>
class SparseArray : public PerPack<std::array<Pack, count_kept<Record, keeps>()>> {
 public:
  static constexpr int size = count_kept<Record, keeps>();

  using PerPack<std::array<Pack, size>>::PerPack;

  [[nodiscard]] Record<Pack> load(const Index& first) const {
    return read<Pack>(first, [](const Pack& x) { return x; });
  }

  [[nodiscard]] Record<double> get(const Index& cell) const {
    return read<double>(cell,
                        [lane = this->lane(cell)](const Pack& x) { return lane_in(x, lane); });
  }

  // The pack one cell further along d than the one at `first`, or one cell back.
  template <int by>
  [[nodiscard]] Record<Pack> beside(const Index& first, int d) const {
    const std::ptrdiff_t away = by * size * this->stride(d);
    if (d != 0) return read<Pack>(first, [away](const Pack& x) { return (&x)[away]; });
    return read<Pack>(first, [](const Pack& x) { return moved_by<by>(x, (&x)[by * size]); });
  }

  // Calls f(stored value, the record's) for each variable that is kept.
  template <class AnyRecord, class F>
  void update(const Index& first, AnyRecord& record, const F& f) {
    Pack* next = (*this)[first].data();
    for_each_variable(
        [&](const Variable& variable, const auto& x) {
          if (keeps(variable)) f(*next++, x);
        },
        record);
  }

  void set(const Index& cell, const Record<double>& record) {
    update(cell, record, [lane = this->lane(cell)](Pack& to, double x) { lane_in(to, lane) = x; });
  }

 private:
  template <class Real, class Read>
  [[nodiscard]] Record<Real> read(const Index& first, const Read& one) const {
    Record<Real> record;
    const Pack* next = (*this)[first].data();
    for_each_variable(
        [&](const Variable& variable, Real& x) { x = keeps(variable) ? one(*next++) : Real(0.0); },
        record);
    return record;
  }
};

}  // namespace m1rad::detail
