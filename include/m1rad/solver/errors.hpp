// What the solver and its input and output throw. Under MPI, every rank throws the same error.
#pragma once

#include <stdexcept>

namespace m1rad {

// What was asked cannot be started: a bad parameter, state or file.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// A run cannot go on.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace m1rad
