#include "walls.hpp"

namespace meniscus::stokes {

void Walls::find_mirrors(const Grid& grid, const numerics::FluidRows& rows) {
    const Box around = grid.local().grown(1, grid.dimension());
    ScalarField is_near(grid.layout());
    for (const auto& [first, length] : rows.parts()) {
        for_each_row(Box{{}, {length, 1, 1}}.shifted(first).grown(1, grid.dimension()),
                     [&](const Cell& row, int count) { std::fill_n(&is_near.at(row), count, 1.0); });
    }
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        const int axis = side / 2;
        const Box ghosts = intersection(around, around.layer(axis, side % 2 == 0 ? -1 : grid.whole().high[axis]));
        std::vector<std::array<Index, 2>>& runs = mirrors_[side];
        for_each_in(grid.periodic(axis) ? Box{} : ghosts, [&](const Cell& cell) {
            if (const Index i = grid.index(cell); is_near[i] > 0) {
                (runs.empty() || runs.back()[1] != i ? runs.emplace_back(std::array{i, i}) : runs.back())[1] = i + 1;
            }
        });
    }
}

void Walls::fill_halo(const Grid& grid, VectorField& v) const {
    for (int side = 0; side < 2 * grid.dimension(); ++side) {
        const int axis = side / 2;
        const Index inwards = (1 - 2 * (side % 2)) * grid.strides()[axis];
        const double r = grid.reflection(axis, side % 2);
        for (int c = 0; c < grid.dimension(); ++c) {
            side % 2 == 0 ? grid.exchange_along(v[c], axis) : void();
            for (const auto& [begin, end] :
                 c != axis ? std::span(mirrors_[side]) : std::span<const std::array<Index, 2>>()) {
                std::transform(&v[c][begin + inwards], &v[c][end + inwards], &v[c][begin],
                               [r](double x) { return r * x; });
            }
        }
    }
}

} // namespace meniscus::stokes
