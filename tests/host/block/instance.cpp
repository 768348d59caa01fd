// The one Block that the tests share, so that it is optimised only once.
#include "m1rad/host.hpp"

template class m1rad::host::Block<m1rad::OpacityPerLength>;
template class m1rad::host::Block<m1rad::OpacityPerLength, m1rad::Ordinates<80>>;
