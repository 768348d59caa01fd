// A pack of doubles in an xsimd register, and the mask that comparing two packs gives.
//
// These wrap xsimd's types for one reason: their copies are written out. GCC copies a struct of
// trivial types with memcpy, or sixteen bytes at a time, and a wide load of what narrow stores
// wrote stalls. A record of Packs is copied register by register, or not at all.
#pragma once

#include <cstddef>

// GCC 12 warns about the undefined operand of its own AVX-512 intrinsics.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
#else
#include <xsimd/xsimd.hpp>
#endif

namespace m1rad::detail {

class PackMask {
 public:
  using Register = xsimd::batch_bool<double>;

  PackMask() = default;
  explicit PackMask(bool everywhere) : bits(everywhere) {}
  explicit PackMask(const Register& value) : bits(value) {}

  friend PackMask operator&&(const PackMask& a, const PackMask& b) {
    return PackMask(a.bits & b.bits);
  }
  friend PackMask operator||(const PackMask& a, const PackMask& b) {
    return PackMask(a.bits | b.bits);
  }
  friend PackMask operator!(const PackMask& a) { return PackMask(~a.bits); }
  friend bool any(const PackMask& a) { return xsimd::any(a.bits); }
  friend bool all(const PackMask& a) { return xsimd::all(a.bits); }

  Register bits;
};

class Pack {
 public:
  using Register = xsimd::batch<double>;
  using value_type = double;
  static constexpr std::size_t size = Register::size;

  Pack() = default;
  Pack(double everywhere) : lanes(everywhere) {}  // NOLINT(google-explicit-constructor)
  explicit Pack(const Register& value) : lanes(value.data) {}
  Pack(const Pack& other) : lanes(other.lanes.data) {}
  Pack& operator=(const Pack& other) {  // NOLINT(bugprone-unhandled-self-assignment)
    lanes.data = other.lanes.data;
    return *this;
  }

  static Pack load_unaligned(const double* from) { return Pack(Register::load_unaligned(from)); }
  void store_unaligned(double* to) const { lanes.store_unaligned(to); }

  [[nodiscard]] double get(std::size_t lane) const { return lanes.get(lane); }

  friend Pack operator-(const Pack& a) { return Pack(-a.lanes); }
  friend Pack operator+(const Pack& a, const Pack& b) { return Pack(a.lanes + b.lanes); }
  friend Pack operator-(const Pack& a, const Pack& b) { return Pack(a.lanes - b.lanes); }
  friend Pack operator*(const Pack& a, const Pack& b) { return Pack(a.lanes * b.lanes); }
  friend Pack operator/(const Pack& a, const Pack& b) { return Pack(a.lanes / b.lanes); }

  friend PackMask operator<(const Pack& a, const Pack& b) { return PackMask(a.lanes < b.lanes); }
  friend PackMask operator<=(const Pack& a, const Pack& b) { return PackMask(a.lanes <= b.lanes); }
  friend PackMask operator>(const Pack& a, const Pack& b) { return b < a; }
  friend PackMask operator>=(const Pack& a, const Pack& b) { return b <= a; }
  friend PackMask operator==(const Pack& a, const Pack& b) { return PackMask(a.lanes == b.lanes); }
  friend PackMask operator!=(const Pack& a, const Pack& b) { return !(a == b); }

  friend Pack select(const PackMask& mask, const Pack& a, const Pack& b) {
    return Pack(xsimd::select(mask.bits, a.lanes, b.lanes));
  }
  friend Pack min(const Pack& a, const Pack& b) { return Pack(xsimd::min(a.lanes, b.lanes)); }
  friend Pack max(const Pack& a, const Pack& b) { return Pack(xsimd::max(a.lanes, b.lanes)); }
  friend Pack abs(const Pack& a) { return Pack(xsimd::abs(a.lanes)); }
  friend Pack sqrt(const Pack& a) { return Pack(xsimd::sqrt(a.lanes)); }
  friend Pack exp(const Pack& a) { return Pack(xsimd::exp(a.lanes)); }
  friend Pack log(const Pack& a) { return Pack(xsimd::log(a.lanes)); }
  friend Pack pow(const Pack& a, const Pack& b) { return Pack(xsimd::pow(a.lanes, b.lanes)); }
  friend Pack sin(const Pack& a) { return Pack(xsimd::sin(a.lanes)); }
  friend Pack cos(const Pack& a) { return Pack(xsimd::cos(a.lanes)); }
  friend Pack acos(const Pack& a) { return Pack(xsimd::acos(a.lanes)); }
  friend Pack atan(const Pack& a) { return Pack(xsimd::atan(a.lanes)); }
  friend Pack tanh(const Pack& a) { return Pack(xsimd::tanh(a.lanes)); }

  Register lanes;
};

}  // namespace m1rad::detail
