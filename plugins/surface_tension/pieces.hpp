/// Sums over the connected pieces of interfaces.
#pragma once

#include <meniscus/grid.hpp>

namespace meniscus::tension {

using Values = std::array<double, 3>;

/// A cell of this rank, or a ghost cell beside it, on a droplet's interface.
struct Member {
    int droplet;
    Cell cell;
    Values values;
};

/// Replaces each member's values by their sums over its piece: the cells of its droplet that it reaches from neighbour
/// to neighbour, diagonal ones too, across ranks and periodic boundaries. All ranks call it.
void sum_over_pieces(const Grid& grid, std::vector<Member>& members);

} // namespace meniscus::tension
