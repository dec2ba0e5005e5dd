/// Level sets whose exact distance functions are known, for the tests of the reinitialization plugins.
#pragma once

#include <meniscus/bench.hpp>
#include <meniscus/numerics/geometry.hpp>

#include <cmath>
#include <string>

namespace meniscus {

/// A circle or a sphere off the grid's lines. Cells have size 1.
class DistortedSphere {
public:
    /// With `distortion`, |grad phi| starts off by up to about that much.
    DistortedSphere(const std::string& stage, int dimension, int radius, double distortion)
        : dimension_(dimension), radius_(radius),
          bench_((dimension == 2 ? R"(
              grid: {size: [2 * R + 20, 2 * R + 20], cells: [2 * R + 20, 2 * R + 20], origin: [-R - 10.3, -R - 10.1]}
              droplets: [sphere: {center: [0, 0], radius: R}])"
                                 : R"(
              grid: {size: [2 * R + 20, 2 * R + 20, 2 * R + 20], cells: [2 * R + 20, 2 * R + 20, 2 * R + 20],
                     origin: [-R - 10.3, -R - 10.1, -R - 9.8]}
              droplets: [sphere: {center: [0, 0, 0], radius: R}])") +
                     ("\n              parameters: {R: " + std::to_string(radius) + "}"),
                 {"stages.reinitialization=" + stage, "stages.reinitialization.when=always"}) {
        bench_.fill(fields::level_set, [&](int, const Vector& x) {
            return distance(x) * (1 + distortion * std::sin((x[0] + 0.5 * x[1] - 0.7 * x[2]) / radius));
        });
    }

    /// The greatest error, in cells, within a distance of the interface.
    [[nodiscard]] double error(double within) {
        return bench_.error(
            fields::level_set, [this](int, const Vector& x) { return distance(x); }, within);
    }

    DistortedSphere& reinitialize(int times = 1) {
        bench_.advance(1, times);
        return *this;
    }

private:
    [[nodiscard]] double distance(const Vector& x) const {
        return std::hypot(x[0], x[1], dimension_ == 3 ? x[2] : 0.0) - radius_;
    }

    int dimension_;
    int radius_;
    Bench bench_;
};

/// The factor by which ten reinitializations change the volume of a ring, or a shell, half a cell thick.
inline double growth_of_sheet(const std::string& stage, int dimension, const std::string& thin_sheets) {
    Bench bench(dimension == 2 ? R"(
                    grid: {size: [32, 32], cells: [32, 32], origin: [-16.3, -16.1]}
                    droplets: [sphere: {center: [0, 0], radius: 12}])"
                               : R"(
                    grid: {size: [32, 32, 32], cells: [32, 32, 32], origin: [-16.3, -16.1, -15.8]}
                    droplets: [sphere: {center: [0, 0, 0], radius: 12}])",
                {"stages.reinitialization={plugin: " + stage + ", when: always, thin_sheets: " + thin_sheets + "}"});
    bench.fill(fields::level_set, [](int, const Vector& x) { return std::abs(length(x) - 11) - 0.25; });
    const auto volume = [&] {
        const LevelSets& level_sets = bench.field(fields::level_set);
        return level_sets.gather(numerics::volumes(bench.grid(), level_sets)).at(0);
    };
    const double first = volume();
    bench.advance(1, 10);
    return volume() / first;
}

} // namespace meniscus
