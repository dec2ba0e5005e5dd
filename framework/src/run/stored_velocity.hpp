/// The velocity of a checkpoint, at any point near a part of the box.
#pragma once

#include "core/state.hpp"

#include <meniscus/problem.hpp>

namespace meniscus {

class StoredVelocity {
public:
    /// Reads what it needs within `cells` of the checkpoint's grid, which may reach past the boundaries.
    StoredVelocity(StateReader& reader, const Problem& domain, const Box& cells);

    /// By cubics, which are one-sided at a boundary. It is 0 if the run had no velocity.
    [[nodiscard]] double operator()(int component, const Vector& position) const;

private:
    const Problem& domain_;
    std::array<ScalarField, 3> components_;
};

} // namespace meniscus
