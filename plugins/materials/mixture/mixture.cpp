#include "diffusivity.hpp"
#include "face_density.hpp"
#include "laminate.hpp"
#include "viscosity_cap.hpp"

#include <meniscus/numerics/capillary_limit.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus::mixture {
namespace {

/// The density and the viscosity, from the level sets.
class Mixture final : public Stage {
public:
    static void describe(Description& d) {
        d.role("materials").passive();
        d.summary("Sets the density and the viscosity from the two fluids' shares of each cell.");
        d.choice("density", {"smoothed", "sharp", "ghost-fluid"},
                 "Whether the density changes over the smoothing width, from one cell to the next, or on each face by "
                 "the fluids' shares of the line between its cells.");
        d.choice("viscosity", {"sharp", "harmonic-edges", "arithmetic", "harmonic"},
                 "A jump within one cell, or smoothed with these means in cells and on their edges: arithmetic and "
                 "harmonic, both arithmetic, or both harmonic.");
        d.choice(
            "laminate", {"series", "ambient"},
            "For a sharp viscosity, where a strain mixes shear along the interface with stretching: the two means in "
            "series, or what lets the ambient fluid act up to the interface, as long implicit steps need.");
        d.parameter("lining", 0.0,
                    "For a sharp viscosity: the least that the first two cells inside a bubble have, as a share of the "
                    "ambient one.")
            .at_least(0)
            .at_most(1);
        d.parameter("viscosity_cap", 4.0,
                    "For a ghost-fluid density: the most kinematic viscosity that a face feels, in units of the "
                    "greater fluid's. 0 stands for no cap, which suits an implicit viscosity.")
            .at_least(0);
        d.parameter("width", 1.5, "The half-width of the smoothing, in cells.").at_least(0.5).at_most(2.5);
        d.reads(fields::level_set, Reach{2});
        d.follows_droplets().knows_devices();
        d.reads(fields::curvature_filter);
        d.reads_previous(fields::present_tension);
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
        setup.bound_materials(MaterialBounds::of(setup.fluids().ambient, setup.fluids().droplet));
        const int dimension = setup.grid().dimension();
        if (mean == "sharp" && viscosity_.droplet != viscosity_.ambient && setup.problem().level_sets > 0) {
            laminate_.emplace(setup.fluids(), setup.grid().spacing(),
                              setup.parameter<std::string>("laminate") == "ambient", setup.parameter<double>("lining"));
            setup.reserve_fields(dimension == 3 ? 3 : 1);
            worst_nu_ = sharp_diffusivity(dimension);
        } else if (density_.sharp || edge_mean_ == Mean::arithmetic) {
            worst_nu_ = smoothed_diffusivity(dimension);
        }
        if (setup.parameter<std::string>("density") == "ghost-fluid") {
            choose_faces(setup);
        }
    }

    void start(Step& step) override { advance(step); }

    void limit(const Step& step, TimeStep& time_step) override {
        constexpr double none = std::numeric_limits<double>::infinity();
        time_step.limit("interface viscous", numerics::viscous_limit(step.grid(), worst_nu_), none);
        if (laminate_ && viscosity_.droplet > viscosity_.ambient) {
            const auto wave = numerics::CapillaryWave::of(step);
            numerics::limit_capillary(step, time_step, "viscous-droplet capillary", wave, none, wave.resisted);
        }
    }

    void advance(Step& step) override {
        MaterialField& rho = step.write(fields::density);
        MaterialField& mu = step.write(fields::viscosity);
        rho.reset(density_.ambient);
        mu.reset(viscosity_.ambient);
        mu.edge_mean = edge_mean_;
        if (laminate_) {
            mu.add_edges();
        }
        if (faces_) {
            rho.add_faces();
        }
        const Grid& grid = step.grid();
        const LevelSets& level_sets = step.read(fields::level_set);
        const bool blends = (density_.droplet != density_.ambient && !faces_) ||
                            (viscosity_.droplet != viscosity_.ambient && !laminate_);
        for (const Patch& patch : level_sets.patches()) {
            if (blends) {
                blend(grid, level_sets, patch, rho, mu);
            }
            if (laminate_) {
                with_dimension(grid.dimension(),
                               [&](auto d) { laminate_->add<d>(grid, level_sets, patch, mu, spans_); });
            }
            if (faces_) {
                faces_->add(grid, level_sets, patch, density_, rho, spans_);
            }
        }
        if (cap_) {
            step.refresh(fields::density, Reach{1});
            if (!laminate_) {
                step.refresh(fields::viscosity, Reach{1});
            }
            cap_->apply(grid, rho, mu);
        }
    }

private:
    /// Readies the ghost-fluid density, with the cap and the limit on the step that it needs.
    void choose_faces(const Setup& setup) {
        const double cap = setup.parameter<double>("viscosity_cap");
        if (cap > 0 && cap < 1) {
            throw InputError(
                "a 'viscosity_cap' under 1 would thin the fluids themselves. Give at least 1, or 0 for no cap.");
        }
        if (density_.droplet == density_.ambient || setup.problem().level_sets == 0) {
            return;
        }
        const int dimension = setup.grid().dimension();
        faces_.emplace();
        setup.reserve_fields(dimension);
        const MaterialBounds bounds = MaterialBounds::of(setup.fluids().ambient, setup.fluids().droplet);
        worst_nu_ = (laminate_ ? laminate_->most() : bounds.greatest_viscosity) / bounds.least_density;
        if (const double nu = cap * bounds.greatest_kinematic_viscosity; cap > 0 && nu < worst_nu_) {
            worst_nu_ = nu;
            cap_.emplace(nu);
            if (!laminate_) {
                setup.reserve_fields(dimension == 3 ? 3 : 1);
            }
        }
    }

    void blend(const Grid& grid, const LevelSets& level_sets, const Patch& patch, MaterialField& rho,
               MaterialField& mu) {
        const double far = steepest_slope * density_.width;
        const Box cells = level_sets.bounds(patch, static_cast<int>(far));
        const Index sy = patch.strides()[1];
        const Index sz = grid.dimension() == 3 ? patch.strides()[2] : 0;
        for_each_part_within(patch, cells, far * grid.spacing(), spans_, [&](std::span<const Span> spans) {
            const std::array<double*, 2> work = work_.arrays<2>(spans.size());
            double* const x = work[0];
            double* const smooth = work[1];
            loops::for_each(spans, [=, phi = patch.phi.data(), width = density_.width](BandCell i) {
                x[i.slot] = scaled_distance(phi + i.index, sy, sz, width);
            });
            loops::for_each(spans, [=](BandCell i) { smooth[i.slot] = numerics::smoothed_step(-x[i.slot]); });
            if (!faces_) {
                density_.add_to(rho, spans, x, smooth);
            }
            if (!laminate_) {
                viscosity_.add_to(mu, spans, x, smooth);
            }
        });
    }

    /// Beside the interface the viscosity is up to twice the viscous fluid's: in cells if the interface lies nearly
    /// along the grid, and on edges if nearly along a diagonal. That is one layer deep, with the less viscous fluid
    /// next to it, so the fastest mode feels under half of the extra.
    [[nodiscard]] double sharp_diffusivity(int dimension) const {
        const auto felt = [&](double cells, bool stretches) {
            const double most =
                stretches ? std::max(laminate_->at(cells, 0), laminate_->at(cells, 0.5)) : laminate_->at(cells, 1);
            return most - 0.5 * std::max(most - laminate_->high(), 0.0);
        };
        return largest_diffusivity(
            dimension, density_, [&](double s, const Vector& n) { return felt(s / n[0], n[1] == 0); },
            [&](double s, const Vector& n, int a, int b) { return felt(s / n[0], n[a] == n[b]); });
    }

    /// A sharp density, or an arithmetic mean on edges, puts the heavy fluid's viscosity on light faces.
    [[nodiscard]] double smoothed_diffusivity(int dimension) const {
        const auto on_edge = [&](double s, const Vector& n, int a, int b) {
            double sum = 0;
            double inverses = 0;
            for (const double corner : {n[a] + n[b], n[a] - n[b], n[b] - n[a], -n[a] - n[b]}) {
                sum += viscosity_.at(s + 0.5 * corner);
                inverses += 1 / viscosity_.at(s + 0.5 * corner);
            }
            return edge_mean_ == Mean::arithmetic ? sum / 4 : 4 / inverses;
        };
        return largest_diffusivity(
            dimension, density_, [&](double s, const Vector&) { return viscosity_.at(s); }, on_edge);
    }

    Blend density_;
    Blend viscosity_;
    Mean edge_mean_;
    /// In place of `viscosity_`, for a sharp jump.
    std::optional<Laminate> laminate_;
    /// For a ghost-fluid density. There is no cap where it would change nothing.
    std::optional<FaceDensity> faces_;
    std::optional<ViscosityCap> cap_;
    /// Zero where the fluids' own values bound it.
    double worst_nu_ = 0;
    std::vector<Span> spans_;
    loops::Slots work_;
};

} // namespace
} // namespace meniscus::mixture

MENISCUS_PLUGIN("mixture", meniscus::mixture::Mixture)
