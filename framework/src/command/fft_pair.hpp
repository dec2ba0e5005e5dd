/// The unit in which the benchmark gives costs, so that they can be compared between machines.
#pragma once

#include <meniscus/problem.hpp>

#include <optional>

namespace meniscus {

/// The seconds of one FFTW real forward and backward transform of the whole grid, on one core: with measured plans, the
/// best of 20. Nothing for a grid so large that its plans would take minutes.
[[nodiscard]] std::optional<double> time_fft_pair(const Problem& problem);

} // namespace meniscus
