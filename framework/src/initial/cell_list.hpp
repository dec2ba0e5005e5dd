/// Finds the spheres near a point without looking at the others. Lengths are in cells, from the box's low corner.
#pragma once

#include <meniscus/error.hpp>
#include <meniscus/problem.hpp>

#include <cmath>
#include <vector>

namespace meniscus {

/// Each bin lists every sphere that could touch one whose centre is in it.
class CellList {
public:
    CellList(const Problem& problem, double width, int spheres) : problem_(problem) {
        // A dilute packing gets wider bins, so that there are never many more bins than spheres.
        for (double total = HUGE_VAL; total > 2.0 * spheres; width *= 1.25) {
            total = 1;
            for (int axis = 0; axis < problem.dimension; ++axis) {
                counts_[axis] = static_cast<int>(std::clamp(problem.cells[axis] / width, 1.0, 1.0 * spheres));
                total *= counts_[axis];
            }
        }
        bins_.resize(Box{{}, counts_}.cells());
    }

    void clear() {
        for (std::vector<int>& bin : bins_) {
            bin.clear();
        }
        entries_ = 0;
    }

    void insert(int sphere, const Vector& center, double reach) {
        Box range{{}, {1, 1, 1}};
        for (int axis = 0; axis < problem_.dimension; ++axis) {
            const int margin = problem_.periodic(axis) ? counts_[axis] : 0;
            range.low[axis] = bin_along(axis, center[axis] - reach, margin);
            range.high[axis] =
                std::min(bin_along(axis, center[axis] + reach, margin) + 1, range.low[axis] + counts_[axis]);
        }
        entries_ += range.cells();
        if (entries_ > 128 * (sphere + std::ssize(bins_))) {
            throw InputError("the droplets listed before these overlap one another, and leave no room.");
        }
        for_each_in(range, [&](const Cell& bin) { bins_[index(bin)].push_back(sphere); });
    }

    [[nodiscard]] std::size_t bin_of(const Vector& point) const {
        return index({bin_along(0, point[0], 0), bin_along(1, point[1], 0), bin_along(2, point[2], 0)});
    }

    [[nodiscard]] const std::vector<int>& near(const Vector& point) const { return bins_[bin_of(point)]; }

private:
    [[nodiscard]] int bin_along(int axis, double x, int margin) const {
        const double bin = std::floor(x * counts_[axis] / problem_.cells[axis]);
        return static_cast<int>(std::clamp<double>(bin, -margin, counts_[axis] - 1 + margin));
    }

    [[nodiscard]] std::size_t index(const Cell& bin) const {
        std::size_t result = 0;
        for (int axis = 2; axis >= 0; --axis) {
            result = result * counts_[axis] + (bin[axis] + counts_[axis]) % counts_[axis];
        }
        return result;
    }

    const Problem& problem_;
    Cell counts_{1, 1, 1};
    std::vector<std::vector<int>> bins_;
    Index entries_ = 0;
};

} // namespace meniscus
