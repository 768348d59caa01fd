// The message with which bad input is refused.
#pragma once

#include <string>

#include "m1rad/solver/errors.hpp"

template <class Action>
std::string refusal(const Action& action) {
  try {
    action();
  } catch (const m1rad::InputError& error) {
    return error.what();
  }
  return "accepted";
}
