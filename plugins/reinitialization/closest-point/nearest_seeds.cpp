#include "nearest_seeds.hpp"

#include <meniscus/loops.hpp>

#include <cmath>

namespace meniscus::closest_point {
namespace {

/// In a symmetric set-up many seeds are equally near. A nudge settles those ties, which round-off otherwise would.
constexpr Vector nudge{1.1e-6, 1.7e-6, 2.9e-6};

} // namespace

void NearestSeeds::find(const std::vector<Seed>& seeds, const Box& box, int dimension, double radius) {
    box_ = box;
    dimension_ = dimension;
    radius_ = radius;
    row_.resize(box.extent(0));
    best_.resize(row_.size() + lanes);
    where_.resize(best_.size());
    for (int set = 0; set < dimension - 1; ++set) {
        Planes& planes = planes_[set];
        const int reach = dimension == 3 ? static_cast<int>(radius) : 0;
        planes.box = box;
        planes.box.low[2 - set] -= reach;
        planes.box.high[2 - set] += reach;
        planes.layout = Layout(planes.box, dimension, 0, lanes);
        const Index size = planes.layout.strides()[2] * planes.box.extent(2);
        planes.seeds.resize(size);
        planes.squares.assign(size, radius * radius);
    }
    vectorized([&] {
        for (std::size_t number = 0; number < seeds.size(); ++number) {
            scatter(seeds[number], static_cast<Index>(number));
        }
    });
}

inline void NearestSeeds::scatter(const Seed& seed, Index number) {
    constexpr std::array<double, lanes> ramp{0, 1, 2, 3, 4, 5, 6, 7};
    const int set = seed.axis == 2 ? 1 : 0;
    const int across = 1 + set;
    Planes& planes = planes_[set];

    Vector point{};
    Box disc{seed.cell, {seed.cell[0] + 1, seed.cell[1] + 1, seed.cell[2] + 1}};
    for (const int axis : {0, across}) {
        point[axis] = seed.offset[axis] + nudge[axis];
        disc.low[axis] += static_cast<int>(std::ceil(point[axis] - radius_));
        disc.high[axis] += static_cast<int>(std::floor(point[axis] + radius_));
    }
    disc = intersection(disc, planes.box);
    // Whole vectors of the padded rows.
    disc.low[0] -= disc.empty() ? 0 : (disc.low[0] - box_.low[0]) % lanes;
    for_each_row(disc, [&planes, point, across, number, cell = seed.cell, ramp](const Cell& first, int length) {
        const double y = (first[across] - cell[across]) - point[across];
        for (int begin = 0; begin < length; begin += lanes) {
            double* const squares = &planes.squares[planes.layout.index(first) + begin];
            Index* const seeds = &planes.seeds[planes.layout.index(first) + begin];
            const double start = first[0] + begin - cell[0];
#pragma omp simd
            for (Index lane = 0; lane < lanes; ++lane) {
                const double x = start + ramp[lane] - point[0];
                const double square = x * x + y * y;
                const double best = squares[lane];
                const Index nearest = seeds[lane];
                squares[lane] = square < best ? square : best;
                seeds[lane] = square < best ? number : nearest;
            }
        }
    });
}

std::span<const NearestSeeds::Nearest> NearestSeeds::row(const Cell& first) {
    vectorized([this, first] {
        const Index length = box_.extent(0);
        const int reach = planes_[0].box.high[2] - box_.high[2];
        double* const best = best_.data();
        Index* const where = where_.data();
        for (Index begin = 0; begin < length; begin += lanes) {
#pragma omp simd
            for (Index i = begin; i < begin + lanes; ++i) {
                best[i] = radius_ * radius_;
                where[i] = -1;
            }
        }
        for (int set = 0; set < dimension_ - 1; ++set) {
            const Planes& planes = planes_[set];
            for (int k = -reach; k <= reach; ++k) {
                const Index start = planes.layout.index(first) + k * planes.layout.strides()[2 - set];
                const double* const squares = &planes.squares[start];
                const double across = (k + nudge[2 - set]) * (k + nudge[2 - set]);
                for (Index begin = 0; begin < length; begin += lanes) {
#pragma omp simd
                    for (Index i = begin; i < begin + lanes; ++i) {
                        const double square = squares[i] + across;
                        const double least = best[i];
                        const Index old = where[i];
                        where[i] = square < least ? 2 * start + set : old;
                        best[i] = square < least ? square : least;
                    }
                }
            }
        }
    });
    for (std::size_t i = 0; i < row_.size(); ++i) {
        row_[i] = {where_[i] < 0 ? -1 : planes_[where_[i] % 2].seeds[where_[i] / 2 + i], best_[i]};
    }
    return row_;
}

} // namespace meniscus::closest_point
