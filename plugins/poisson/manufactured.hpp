/// For the tests of the solvers: pressure equations whose solution is known.
#pragma once

#include <meniscus/bench.hpp>

#include <cmath>
#include <random>

namespace meniscus::manufactured {

/// A pipeline with one stage, on cells of size `spacing`. Bit `a` of `walls` puts walls on axis `a`. With
/// `split_twice`, an even number of ranks is split along two axes.
inline std::string pipeline(const std::string& stage, const std::vector<int>& cells, unsigned walls,
                            bool split_twice = false, const std::string& spacing = "1") {
    const int ranks = Ranks::world().count();
    const int across = split_twice ? (ranks % 2 == 0 ? 2 : ranks) : 1;
    std::string size;
    std::string counts;
    std::string boundaries;
    for (std::size_t axis = 0; axis < cells.size(); ++axis) {
        const std::string comma = axis > 0 ? ", " : "";
        size += comma + std::to_string(cells[axis]) + " * " + spacing;
        counts += comma + std::to_string(cells[axis]);
        boundaries += comma + "xyz"[axis] + ((walls >> axis & 1U) != 0 ? ": slip" : ": periodic");
    }
    const std::string split =
        (cells.size() == 3 ? "1, " : "") + std::to_string(across) + ", " + std::to_string(ranks / across);
    return "grid: {size: [" + size + "], cells: [" + counts + "], ranks: [" + split + "]}\nboundaries: {" + boundaries +
           "}\nstages: {poisson: " + stage + "}\n";
}

inline void remove_mean(const Grid& grid, ScalarField& x) {
    double sum = 0;
    for_each_in(grid.local(), [&](const Cell& cell) { sum += x.at(cell); });
    const double mean = grid.ranks().sum(sum) / static_cast<double>(grid.whole().cells());
    for_each_in(grid.local(), [&](const Cell& cell) { x.at(cell) -= mean; });
}

/// White noise of zero mean, which holds every mode. It is the same on any number of ranks.
inline ScalarField noise(const Grid& grid) {
    std::mt19937 random(2018); // NOLINT(cert-msc32-c, cert-msc51-cpp): tests must repeat.
    std::uniform_real_distribution<double> draw(-1, 1);
    ScalarField x(grid.layout());
    for_each_in(grid.whole(), [&](const Cell& cell) {
        const double value = draw(random);
        if (grid.local().contains(cell)) {
            x.at(cell) = value;
        }
    });
    remove_mean(grid, x);
    return x;
}

/// div(grad(x) / rho), or without a density the plain second differences.
inline ScalarField apply_operator(const Grid& grid, ScalarField& x, const MaterialField* density = nullptr) {
    grid.exchange(x, 1);
    ScalarField result(grid.layout());
    for_each_in(grid.local(), [&](const Cell& cell) {
        const Index i = grid.index(cell);
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            for (const Index stride : {-grid.strides()[axis], grid.strides()[axis]}) {
                result[i] += (x[i + stride] - x[i]) / (density != nullptr ? face_mean(*density, i, stride) : 1.0);
            }
        }
    });
    return result;
}

/// The largest difference over all ranks, and infinity if any is not a number.
inline double difference(const Grid& grid, const ScalarField& a, const ScalarField& b) {
    double largest = 0;
    for_each_in(grid.local(), [&](const Cell& cell) {
        const double size = std::abs(a.at(cell) - b.at(cell));
        largest = std::isnan(size) ? INFINITY : std::max(largest, size);
    });
    return grid.ranks().max(largest);
}

/// Solves for noise on the right-hand side.
inline ScalarField solve_noise(Bench& bench) {
    ScalarField x = noise(bench.grid());
    bench.service(services::poisson).solve(x);
    return x;
}

/// A ball of another density than the fluid around it, which lies across the low boundaries.
inline MaterialField bubble(const Grid& grid, double unit, double inside = 1e-3) {
    ScalarField values(grid.layout());
    for_each_in(grid.local(), [&](const Cell& cell) {
        values.at(cell) = std::hypot(cell[0] - 3, cell[1] - 4, cell[2]) < 6 ? inside : 1;
    });
    grid.exchange(values, 1);
    MaterialField density(grid.layout());
    for_each_in(grid.local().grown(1, grid.dimension()),
                [&](const Cell& cell) { *density.open(cell, 1) = unit * values.at(cell); });
    return density;
}

} // namespace meniscus::manufactured
