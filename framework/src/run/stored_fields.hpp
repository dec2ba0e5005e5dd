/// The dense fields of a checkpoint, near a part of the box. Each reads what it needs within `cells` of the
/// checkpoint's grid, which may reach past the boundaries.
#pragma once

#include "mesh/state.hpp"

#include <meniscus/problem.hpp>

namespace meniscus {

/// A vector field on the faces, such as the velocity.
class StoredVector {
public:
    StoredVector(StateReader& reader, const std::string& name, const Problem& domain, const Box& cells);

    /// By cubics, which are one-sided at a boundary. It is 0 if the run had no such field.
    [[nodiscard]] double operator()(int component, const Vector& position) const;

private:
    const Problem& domain_;
    std::array<ScalarField, 3> components_;
};

/// A field of the cells' means.
class StoredScalar {
public:
    StoredScalar(StateReader& reader, const std::string& name, const Problem& domain, const Box& cells);

    /// The mean over a cell of a grid that has `counts` cells in the same box. It integrates a linear function in each
    /// stored cell, so the remap is conservative and of second order, and makes no new extrema.
    [[nodiscard]] double mean_over(const Cell& cell, const Cell& counts) const;

private:
    [[nodiscard]] Vector limited_slopes(const Cell& cell) const;

    const Problem& domain_;
    ScalarField values_;
};

} // namespace meniscus
