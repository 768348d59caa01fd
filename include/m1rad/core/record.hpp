// A record is a struct of reals, or of other records, that lists its members in M1RAD_RECORD.
// Whatever treats all members alike (sums, blends, loads, limiters) is then written once.
#pragma once

#include <type_traits>

#include "m1rad/core/real.hpp"

// op(a), op(b), ... for up to nine arguments.
#define M1RAD_EACH(op, ...) \
  M1RAD_EACH_OF(__VA_ARGS__, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)(op, __VA_ARGS__)
#define M1RAD_EACH_OF(a, b, c, d, e, f, g, h, i, count, ...) M1RAD_EACH_##count
#define M1RAD_EACH_1(op, first) op(first)
#define M1RAD_EACH_2(op, first, ...) op(first), M1RAD_EACH_1(op, __VA_ARGS__)
#define M1RAD_EACH_3(op, first, ...) op(first), M1RAD_EACH_2(op, __VA_ARGS__)
#define M1RAD_EACH_4(op, first, ...) op(first), M1RAD_EACH_3(op, __VA_ARGS__)
#define M1RAD_EACH_5(op, first, ...) op(first), M1RAD_EACH_4(op, __VA_ARGS__)
#define M1RAD_EACH_6(op, first, ...) op(first), M1RAD_EACH_5(op, __VA_ARGS__)
#define M1RAD_EACH_7(op, first, ...) op(first), M1RAD_EACH_6(op, __VA_ARGS__)
#define M1RAD_EACH_8(op, first, ...) op(first), M1RAD_EACH_7(op, __VA_ARGS__)
#define M1RAD_EACH_9(op, first, ...) op(first), M1RAD_EACH_8(op, __VA_ARGS__)

// Inside a struct with the real type Real, this lists the members.
#define M1RAD_RECORD(...)                                                           \
  using real_type = Real;                                                           \
  template <class Visit, class... Records>                                          \
  M1RAD_HD static constexpr void members(const Visit& visit, Records&... records) { \
    M1RAD_EACH(M1RAD_VISIT, __VA_ARGS__);                                           \
  }
#define M1RAD_VISIT(member) visit(records.member...)

namespace m1rad::detail {

template <class T, class = void>
inline constexpr bool is_record = false;

template <class T>
inline constexpr bool is_record<T, std::void_t<typename T::real_type>> = true;

// A parameter of this type takes no part in deducing Real, and may be a host's constant on a GPU.
template <class Real>
using ByValue = std::enable_if_t<sizeof(Real) != 0, Real>;

// One number serves as a record too.
template <class Real>
using Number = Real;

template <class T>
using IfRecord = std::enable_if_t<is_record<T>, T>;

// Calls f(a.m, b.m, ...) for each real member m of records of one shape, in declaration order.
template <class F, class First, class... Rest>
M1RAD_INLINE M1RAD_HD constexpr void for_each_member(const F& f, First& first, Rest&... rest) {
  if constexpr (is_record<std::remove_const_t<First>>) {
    First::members([&f](auto&... member) M1RAD_INLINE { for_each_member(f, member...); }, first,
                   rest...);
  } else {
    f(first, rest...);
  }
}

// The record whose members are f(a.m, b.m, ...).
template <class F, class Record, class... Rest>
M1RAD_HD inline Record map_members(const F& f, const Record& first, const Rest&... rest) {
  Record result;
  for_each_member([&f](auto& out, const auto&... in) { out = f(in...); }, result, first, rest...);
  return result;
}

// The record with `value` in every member.
template <class Record>
M1RAD_HD inline Record filled(const typename Record::real_type& value) {
  Record result;
  for_each_member([&value](auto& out) { out = value; }, result);
  return result;
}

template <class Record>
M1RAD_HD inline IfRecord<Record> select(const Mask<typename Record::real_type>& mask,
                                        const Record& a, const Record& b) {
  return map_members([&mask](const auto& x, const auto& y) { return select(mask, x, y); }, a, b);
}

// to = from, in the lanes where the mask is set.
template <class Record>
M1RAD_HD inline void assign(Record& to, const Mask<typename Record::real_type>& mask,
                            const Record& from) {
  if (all(mask)) {
    to = from;
  } else {
    to = select(mask, from, to);
  }
}

// Whether every member of a record of built-in reals is finite.
template <class Record>
M1RAD_HD inline bool all_finite(const Record& record) {
  bool finite = true;
  for_each_member([&finite](auto x) { finite = finite && is_finite(x); }, record);
  return finite;
}

template <class Record>
M1RAD_HD inline IfRecord<Record> operator+(const Record& a, const Record& b) {
  return map_members([](const auto& x, const auto& y) { return x + y; }, a, b);
}

template <class Record>
M1RAD_HD inline IfRecord<Record> operator-(const Record& a, const Record& b) {
  return map_members([](const auto& x, const auto& y) { return x - y; }, a, b);
}

template <class Record>
M1RAD_HD inline IfRecord<Record> operator-(const Record& a) {
  return map_members([](const auto& x) { return -x; }, a);
}

template <class Record>
M1RAD_HD inline Record operator*(const typename Record::real_type& factor, const Record& a) {
  return map_members([&factor](const auto& x) { return factor * x; }, a);
}

}  // namespace m1rad::detail

namespace m1rad {

using detail::operator+;
using detail::operator-;
using detail::operator*;

}  // namespace m1rad
