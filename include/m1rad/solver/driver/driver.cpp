// The driver, for the library m1rad::compiled. Programs that link it define M1RAD_COMPILED.
#include "m1rad/solver/driver/driver.hpp"
