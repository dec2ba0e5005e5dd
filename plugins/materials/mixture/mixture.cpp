#include "prefetch.hpp"

#include <meniscus/numerics/materials.hpp>
#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus {
namespace {

/// Where phi is steeper than this, the smoothing is cut short.
constexpr double steepest_slope = 1.5;

/// Calls `body(i)` for `count` cells and the spare lanes after them: rows here are too short to end cell by cell.
template <class Body>
void in_registers(Index count, Body body) {
    for (Index chunk = 0; chunk < count; chunk += lanes) {
#pragma omp simd
        for (Index lane = 0; lane < lanes; ++lane) {
            body(chunk + lane);
        }
    }
}

/// How one property passes from the ambient fluid's value to the droplets'.
struct Blend {
    double ambient;
    double droplet;
    bool sharp = false;
    bool harmonic = false;
    /// The half-width of the smoothing, in cells.
    double width = 0;

    /// The volume fraction of droplet fluid. `x` is the distance over the smoothing width.
    [[nodiscard]] double fraction(double x) const {
        const double smooth = numerics::smoothed_step(-x);
        const double step = x < 0 ? 1.0 : 0.0;
        return sharp ? step : smooth;
    }

    /// Adds a droplet's fraction to a cell's excess over the ambient value. Where droplets touch, the sum stops at one.
    template <bool Harmonic>
    [[nodiscard]] double add(double excess, double fraction) const {
        const double span = droplet - ambient;
        double sum = excess + span * fraction;
        if constexpr (Harmonic) {
            const double least = 1 / std::max(ambient, droplet);
            const double inverse = 1 / (ambient + excess) + (1 / droplet - 1 / ambient) * fraction;
            sum = fraction > 0 ? 1 / (inverse > least ? inverse : least) - ambient : excess;
        }
        const double low = span < 0 ? span : 0;
        const double high = span < 0 ? 0 : span;
        sum = sum < low ? low : sum;
        return sum > high ? high : sum;
    }

    /// The same for a row, given `x` and its smoothed Heaviside function.
    void add_row(MaterialField& field, const Cell& first, int length, const double* x, const double* smooth) const {
        if (droplet == ambient) {
            return;
        }
        prefetch_row(field.excess(), first, length, 1);
        double* const excess = field.open(first, length);
        if (harmonic) {
            in_registers(length, [=, *this](Index i) { excess[i] = add<true>(excess[i], smooth[i]); });
        } else if (sharp) {
            in_registers(length, [=, *this](Index i) { excess[i] = add<false>(excess[i], x[i] < 0 ? 1.0 : 0.0); });
        } else {
            in_registers(length, [=, *this](Index i) { excess[i] = add<false>(excess[i], smooth[i]); });
        }
    }

    /// The value at a distance, in cells, from a lone interface.
    [[nodiscard]] double at(double cells) const {
        const double part = fraction(cells / width);
        return ambient + (harmonic ? add<true>(0, part) : add<false>(0, part));
    }
};

/// The density and the viscosity, from the level sets.
class Mixture final : public Stage {
public:
    static void describe(Description& d) {
        d.role("materials").summary("Blends the two fluids' density and viscosity across each interface.");
        d.choice("density", {"smoothed", "sharp"}, "Whether the density changes over the smoothing width or at once.");
        d.choice("viscosity", {"harmonic-edges", "arithmetic", "harmonic"},
                 "The mean in cells and on their edges: arithmetic and harmonic, both arithmetic, or both harmonic.");
        d.parameter("width", 1.5, "The half-width of the smoothing, in cells. Thin films want less.")
            .at_least(0.5)
            .at_most(2.5);
        d.reads(fields::level_set, Reach{1});
        d.writes(fields::density);
        d.writes(fields::viscosity);
    }

    explicit Mixture(const Setup& setup)
        : density_{setup.fluids().ambient.density, setup.fluids().droplet.density},
          viscosity_{setup.fluids().ambient.viscosity, setup.fluids().droplet.viscosity} {
        const auto& mean = setup.parameter<std::string>("viscosity");
        density_.width = viscosity_.width = setup.parameter<double>("width");
        density_.sharp = setup.parameter<std::string>("density") == "sharp";
        viscosity_.harmonic = mean == "harmonic";
        edge_mean_ = mean == "arithmetic" ? Mean::arithmetic : Mean::harmonic;
        if (viscosity_.harmonic && std::min(viscosity_.ambient, viscosity_.droplet) == 0) {
            throw InputError("'viscosity: harmonic' needs both viscosities above zero.");
        }
        if (density_.sharp || edge_mean_ == Mean::arithmetic) {
            worst_nu_ = largest_diffusivity(setup.grid().dimension());
        }
    }

    void start(Step& step) override { advance(step); }

    void limit(const Step& step, TimeStep& time_step) override {
        time_step.limit("interface viscous", numerics::viscous_limit(step.grid(), worst_nu_));
    }

    void advance(Step& step) override {
        MaterialField& rho = step.write(fields::density);
        MaterialField& mu = step.write(fields::viscosity);
        rho.reset(density_.ambient);
        mu.reset(viscosity_.ambient);
        mu.edge_mean = edge_mean_;
        if (density_.droplet == density_.ambient && viscosity_.droplet == viscosity_.ambient) {
            return;
        }
        const LevelSets& level_sets = step.read(fields::level_set);
        const double far = steepest_slope * density_.width;
        for (const Patch& patch : level_sets.patches()) {
            blend(patch, level_sets.bounds(patch, static_cast<int>(far)), far * step.grid().spacing(), rho, mu);
        }
    }

private:
    /// The cells of a row from the first to the last with phi < far.
    static Stretch covered(const double* phi, int length, double far) {
        Stretch part{0, length};
        while (!part.empty() && phi[part.low] >= far) {
            ++part.low;
        }
        while (!part.empty() && phi[part.high - 1] >= far) {
            --part.high;
        }
        return part;
    }

    /// Sets `x` to phi / |grad phi| over the smoothing width, which keeps that width where phi is no distance. The
    /// spare lanes of the last register are put outside.
    static void scale_row(const double* phi, Index count, Index sy, Index sz, double width, double* x) {
        in_registers(count, [=](Index i) {
            const double dx = phi[i + 1] - phi[i - 1];
            const double dy = phi[i + sy] - phi[i - sy];
            const double dz = phi[i + sz] - phi[i - sz];
            const double reach = 0.5 * width * std::sqrt(dx * dx + dy * dy + dz * dz);
            const double size = std::abs(phi[i]) + std::numeric_limits<double>::min();
            const double scaled = phi[i] / (reach > size ? reach : size);
            x[i] = i < count ? scaled : 1.0;
        });
    }

    void blend(const Patch& patch, const Box& cells, double far, MaterialField& rho, MaterialField& mu) const {
        std::vector<double> scaled(static_cast<std::size_t>(std::max(cells.extent(0), 0) + lanes));
        std::vector<double> smooth(scaled.size());
        const Index sz = patch.layout().dimension() == 3 ? patch.strides()[2] : 0;
        vectorized([&, x = scaled.data(), part = smooth.data()] {
            for_each_row(cells, [&](Cell first, int length) {
                prefetch_row(patch.phi, first, length, 2);
                const Stretch near = covered(&patch.phi.at(first), length, far);
                if (near.empty()) {
                    return;
                }
                first[0] += near.low;
                length = near.high - near.low;
                scale_row(&patch.phi.at(first), length, patch.strides()[1], sz, density_.width, x);
                in_registers(length, [=](Index i) { part[i] = numerics::smoothed_step(-x[i]); });
                density_.add_row(rho, first, length, x, part);
                viscosity_.add_row(mu, first, length, x, part);
            });
        });
    }

    /// The viscosity of the stresses around a face across `axis`, over the face's density. The face is `s` cells from a
    /// flat interface with the normal `n`.
    [[nodiscard]] double diffusivity(int dimension, const Vector& n, int axis, double s) const {
        const double below = s - 0.5 * n[axis];
        const double above = s + 0.5 * n[axis];
        double mu = viscosity_.at(below) + viscosity_.at(above);
        for (int other = 0; other < dimension; ++other) {
            for (const double side : {-n[other], n[other]}) {
                double sum = 0;
                double inverses = 0;
                for (const double cell : {below, above, below + side, above + side}) {
                    sum += viscosity_.at(cell);
                    inverses += 1 / viscosity_.at(cell);
                }
                mu += other == axis ? 0 : (edge_mean_ == Mean::arithmetic ? sum / 4 : 4 / inverses);
            }
        }
        return mu / dimension / (density_.at(below) + density_.at(above));
    }

    /// A sharp density, or an arithmetic mean on edges, puts the heavy fluid's viscosity on light faces. This is the
    /// worst of it over the places and slopes of an interface.
    [[nodiscard]] double largest_diffusivity(int dimension) const {
        constexpr int samples_in_cell = 16;
        double largest = 0;
        for (int slanted = 1; slanted <= dimension; ++slanted) {
            Vector n{};
            std::fill_n(n.begin(), slanted, 1 / std::sqrt(slanted));
            for (int axis = 0; axis < dimension; ++axis) {
                for (int sample = -3 * samples_in_cell; sample <= 3 * samples_in_cell; ++sample) {
                    // The 0.01 keeps cell centres off the interface, where round-off would choose a sharp density.
                    largest = std::max(largest, diffusivity(dimension, n, axis, (sample + 0.01) / samples_in_cell));
                }
            }
        }
        return largest;
    }

    Blend density_;
    Blend viscosity_;
    Mean edge_mean_;
    /// Zero where the fluids' own values bound it.
    double worst_nu_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("mixture", meniscus::Mixture)
