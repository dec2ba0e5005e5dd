#include "surface_diffusion.hpp"

#include "vector_math.hpp"

#include <meniscus/device.hpp>

namespace meniscus::surfactant {
namespace {

using numerics::Shell;

/// s^2, in cells. A sphere's rates err by about s^2 / R^2.
constexpr double variance = 0.25;
/// A step is cut into parts of at most this diffusion number. The operator is not quite symmetric, and the stages
/// amplified its complex modes from 1000 on.
constexpr double most_in_part = 40;
constexpr double most_backwards = 0.2;

/// The change that a growth of the area by exp(stretch) makes.
double dilution(double c, double stretch) {
    return c * (std::exp(-std::min(std::max(stretch, -1.0), 1.0)) - 1);
}

} // namespace

/// Y_j = last Y_(j-1) + older Y_(j-2) + (1 - last - older) Y_0 + change dt F(Y_(j-1)) + first_change dt F(Y_0)
struct SurfaceDiffusion::Weights {
    bool is_first;
    double last;
    double older;
    double change;
    double first_change;

    /// Euler's step, or the Runge-Kutta-Legendre stages of Meyer, Balsara and Aslam (J. Comput. Phys. 257, 2014), which
    /// are of second order and reach as far as the square of their number.
    static std::vector<Weights> of_step(double number, int dimension) {
        const double fastest_rate = 4 * dimension;
        if (number * fastest_rate <= 1.5) {
            return {{true, 1, 0, 1, 0}};
        }
        const int count = static_cast<int>(std::ceil(0.5 * (std::sqrt(9 + 8 * number * fastest_rate) - 1)));
        const double w = 4.0 / (1.0 * count * count + count - 2);
        const auto b = [](double j) { return j < 2 ? 1.0 / 3 : (j * j + j - 2) / (2 * j * (j + 1)); };
        std::vector<Weights> stages{{true, 1, 0, w / 3, 0}};
        for (int stage = 2; stage <= count; ++stage) {
            const double j = stage;
            const double last = (2 * j - 1) / j * b(j) / b(j - 1);
            stages.push_back({false, last, (1 - j) / j * b(j) / b(j - 2), last * w, (b(j - 1) - 1) * last * w});
        }
        return stages;
    }
};

template <int Dimension>
void SurfaceDiffusion::prepare(const Grid& grid, const Patch& patch, const Moved& moved, const ScalarField& c,
                               const DiffusionNumber& number, double share, Work* work) {
    const std::span<const Shell::Part> parts = moved.shell.near();
    vectorized([&, number, share, work, most_coverage = std::min(number.peak, number.law.at_floor())] {
        const Strides s{1, patch.strides()[1], patch.strides()[2]};
        for (std::size_t n = 0; n < parts.size(); ++n) {
            const double* const phi = &patch.phi[parts[n].index];
            const double* const values = &c[parts[n].index];
            const double* const per_slope = parts[n].per_slope.data();
            const double* const stretch = moved.stretch[n].data();
            Work& own = work[n];
#pragma GCC ivdep
            for (Index lane = 0; lane < lanes; ++lane) {
                const double d = phi[lane] * per_slope[lane];
                Vector normal{};
                for_each_axis<Dimension>(
                    [&](auto a) { normal[a] = 0.5 * (phi[lane + s[a]] - phi[lane - s[a]]) * per_slope[lane]; });
                // A stronger drift would make a coupling negative.
                const double most =
                    1 / (std::max(std::abs(normal[0]), std::max(std::abs(normal[1]), std::abs(normal[2]))) + 1e-12);
                const double drift = std::min(std::max(d * (0.5 / variance), -most), most);
                const double scale = std::abs(d) < Shell::width ? share : 0.0;
                const auto across = [&](Index to) {
                    const double mean =
                        std::min(std::max(0.5 * (values[lane] + values[lane + to]), 0.0), most_coverage);
                    return scale * (number.uniform + number.slip * number.law.stiffness_above_floor(mean));
                };
                for_each_axis<Dimension>([&](auto a) {
                    own.couplings[2 * a][lane] = across(-s[a]) * (1 + drift * normal[a]);
                    own.couplings[2 * a + 1][lane] = across(s[a]) * (1 - drift * normal[a]);
                });
                own.source[lane] = share * dilution(values[lane], stretch[lane]);
            }
        }
    });
    for (std::size_t n = 0; n < parts.size() && solids_of(grid) != nullptr; ++n) {
        for (int side = 0; side < 2 * Dimension; ++side) {
            const Index first = parts[n].grid_index - (1 - side % 2) * grid.strides()[side / 2];
            for (int lane = 0; lane < parts[n].count; ++lane) {
                work[n].couplings[side][lane] *= grid.device()->aperture[side / 2][first + lane];
            }
        }
    }
}

template <int Dimension>
void SurfaceDiffusion::take_stage(const Moved& moved, const Weights& weights, ScalarField& c, Work* work) {
    vectorized([&c, parts = moved.shell.near(), w = weights, work] {
        const Strides s{1, c.layout().strides()[1], c.layout().strides()[2]};
        for (std::size_t n = 0; n < parts.size(); ++n) {
            const double* const values = &c[parts[n].index];
            Work& own = work[n];
            Lanes change; // NOLINT(*-member-init): the loop sets it.
#pragma GCC ivdep
            for (Index i = 0; i < lanes; ++i) {
                double sum = own.source[i];
                for_each_axis<Dimension>([&](auto a) {
                    sum += own.couplings[2 * a][i] * (values[i - s[a]] - values[i]) +
                           own.couplings[2 * a + 1][i] * (values[i + s[a]] - values[i]);
                });
                change[i] = sum;
            }
            if (w.is_first) {
                std::copy_n(values, lanes, own.first.begin());
                own.older = own.first;
                own.first_change = change;
            }
#pragma GCC ivdep
            for (Index i = 0; i < lanes; ++i) {
                own.next[i] = own.first[i] + w.last * (values[i] - own.first[i]) +
                              w.older * (own.older[i] - own.first[i]) + w.change * change[i] +
                              w.first_change * own.first_change[i];
                own.older[i] = values[i];
            }
        }
        for (std::size_t n = 0; n < parts.size(); ++n) {
            update_span(c, parts[n], [next = work[n].next.data()](Index lane, double) { return next[lane]; });
        }
    });
}

void SurfaceDiffusion::advance(const Grid& grid, BandField& coverage, const Batch& batch, std::span<const Moved> moved,
                               const DiffusionNumber& diffusion, double widest) {
    const double number = diffusion.greatest();
    if (number == 0) {
        for (std::size_t p = 0; p < moved.size(); ++p) {
            vectorized([&c = coverage[batch.patches[p]], &own = moved[p]] {
                for (std::size_t n = 0; n < own.stretch.size(); ++n) {
                    update_span(c, own.shell.near()[n], [stretch = own.stretch[n].data()](Index lane, double value) {
                        return value + dilution(value, stretch[lane]);
                    });
                }
            });
        }
        return;
    }
    // Once a step reaches across every droplet, the coverage balances the source, and only their ratio matters.
    // A step back in time, for a sample, is cut to what leaves the shortest waves small.
    const double share = std::min(number > 0 ? widest * widest / number : most_backwards / -number, 1.0);
    const int parts = static_cast<int>(std::max(std::ceil(share * number / most_in_part), 1.0));
    const std::vector<Weights> stages = Weights::of_step(share * number / parts, grid.dimension());
    work_.resize(std::max(work_.size(), moved.size()));
    coverage.exchange(batch);
    for (std::size_t p = 0; p < moved.size(); ++p) {
        work_[p].resize(std::max(work_[p].size(), moved[p].stretch.size()));
        with_dimension(grid.dimension(), [&](auto d) {
            prepare<d>(grid, batch.patches[p], moved[p], coverage[batch.patches[p]], diffusion, share / parts,
                       work_[p].data());
        });
    }
    for (int part = 0; part < parts; ++part) {
        for (const Weights& weights : stages) {
            if (part > 0 || !weights.is_first) {
                coverage.exchange(batch);
            }
            for (std::size_t p = 0; p < moved.size(); ++p) {
                with_dimension(grid.dimension(), [&](auto d) {
                    take_stage<d>(moved[p], weights, coverage[batch.patches[p]], work_[p].data());
                });
            }
        }
    }
}

} // namespace meniscus::surfactant
