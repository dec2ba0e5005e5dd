/// The volume that each piece of one level set should have.
#pragma once

#include <meniscus/numerics/pieces.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::icls {

/// A resolved piece, with its volume now or the one that it should have.
struct SizedPiece {
    Box cells;
    double volume = 0;
};

/// Finds each piece again from one correction to the next, by its place and size, and gives it the target that it had.
/// A piece near a split or a merge, or on an open boundary, takes its present volume. One piece takes what is left of
/// the level set's target: the largest on an open boundary, or else the largest. It is the same on all ranks.
class PieceTargets {
public:
    void keep(const Setup& setup);

    /// Replaces the pieces' volumes by their targets. `travel` is that of the level sets.
    void assign(const Grid& grid, double travel, int droplet, double total, std::vector<SizedPiece>& pieces) const;
    /// Replaces all that was known.
    void remember(double travel, const ByDroplet<std::vector<SizedPiece>>& targets);

private:
    [[nodiscard]] std::vector<SizedPiece> known(int droplet) const;

    /// For each piece its droplet, the corners of its box, and its target.
    std::vector<double> records_;
    double travel_ = 0;
};

} // namespace meniscus::icls
