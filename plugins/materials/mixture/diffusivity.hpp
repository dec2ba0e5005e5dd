/// The largest viscosity over density that the viscous stencil sees at an interface, which limits an explicit step.
#pragma once

#include "blend.hpp"

namespace meniscus::mixture {

/// The worst over the places and slopes of a flat interface. `in_cell(s, n)` and `on_edge(s, n, a, b)` are the
/// viscosities at a point `s` cells outside an interface with the normal `n`.
template <class InCell, class OnEdge>
double largest_diffusivity(int dimension, const Blend& density, InCell in_cell, OnEdge on_edge) {
    // The mean viscosity of the stresses around a face, over the face's density.
    const auto around_face = [&](const Vector& n, int axis, double s) {
        double mu = 0;
        for (int other = 0; other < dimension; ++other) {
            for (const double at : {s - 0.5 * n[other], s + 0.5 * n[other]}) {
                mu += other == axis ? in_cell(at, n) : on_edge(at, n, axis, other);
            }
        }
        return mu / dimension / (density.at(s - 0.5 * n[axis]) + density.at(s + 0.5 * n[axis]));
    };

    constexpr int samples_in_cell = 16;
    double largest = 0;
    for (int slanted = 1; slanted <= dimension; ++slanted) {
        Vector n{};
        std::fill_n(n.begin(), slanted, 1 / std::sqrt(slanted));
        for (int axis = 0; axis < dimension; ++axis) {
            for (int sample = -3 * samples_in_cell; sample <= 3 * samples_in_cell; ++sample) {
                largest = std::max(largest, around_face(n, axis, (sample + 0.01) / samples_in_cell));
            }
        }
    }
    return largest;
}

} // namespace meniscus::mixture
