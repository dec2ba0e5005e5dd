/// For a stage that sets `VectorField::peak`: the core's way to find the largest magnitude in a vectorized loop.
#pragma once

#include <meniscus/detail/magnitude.hpp>
#include <meniscus/loops.hpp>

namespace meniscus::numerics {

using meniscus::detail::larger;
using meniscus::detail::Magnitude;
using meniscus::detail::magnitude;
using meniscus::detail::value_of;

} // namespace meniscus::numerics
