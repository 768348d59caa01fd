/* The checks of the frozen programs, for C and C++. A program returns `failures != 0`. */
#ifndef FROZEN_CHECK_H
#define FROZEN_CHECK_H

#include <math.h>
#include <stdio.h>

static int failures = 0;

static inline void check_true(int holds, const char* what, int line) {
  if (!holds) printf("line %d: not %s\n", line, what), ++failures;
}

static inline void check_near(double found, double wanted, double allowed, const char* what,
                              int line) {
  if (fabs(found - wanted) <= allowed) return;
  printf("line %d: %s is %.17g, and not %.17g\n", line, what, found, wanted), ++failures;
}

#define CHECK(...) check_true((__VA_ARGS__) ? 1 : 0, #__VA_ARGS__, __LINE__)
#define WITHIN(found, wanted, absolute) check_near(found, wanted, absolute, #found, __LINE__)
#define NEAR(found, wanted, relative) WITHIN(found, wanted, fabs(1.0 * (wanted)) * (relative))

#ifdef __cplusplus
template <class Error, class F>
bool throws(const F& f) {
  try {
    f();
  } catch (const Error&) {
    return true;
  }
  return false;
}
#endif

#endif
