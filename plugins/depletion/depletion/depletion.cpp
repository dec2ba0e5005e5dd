#include <meniscus/numerics/films.hpp>
#include <meniscus/plugin.hpp>

#include <fmt/core.h>

#include <cmath>

namespace meniscus {
namespace {

using numerics::FilmCell;
using numerics::Films;

/// The depletion attraction of Ge et al. (JCP 2018). Micelles of radius r_s are shut out of the overlap of two
/// droplets' shells, where phi_m < r_s and phi_n < r_s. Into the overlap the pressure jumps up by
///
///     p_os w / mean(w),    w = 1 - (phi_m + phi_n) / (2 r_s),
///
/// with the mean taken over the overlap's volume. The jump is greatest where the film is thinnest, and so drains it.
class Depletion final : public Stage {
public:
    static void describe(Description& d) {
        d.role("depletion").summary("The attraction between droplets that are too close for micelles to fit between.");
        d.parameter<double>("osmotic_pressure", "The osmotic pressure of the micelles.").at_least(0);
        d.parameter<double>("micelle_radius", "Their radius. The force acts across gaps of up to twice this.").above(0);
        d.parameter<bool>("walls", false, "Whether no-slip walls attract droplets too.");
        d.reads(fields::level_set, Reach{2});
        d.adds_to(fields::jump);
    }

    explicit Depletion(const Setup& setup)
        : pressure_(setup.parameter<double>("osmotic_pressure")), radius_(setup.parameter<double>("micelle_radius")),
          walls_(setup.parameter<bool>("walls") ? numerics::Walls::no_slip : numerics::Walls::none),
          h_(setup.grid().spacing()),
          density_(std::min(setup.fluids().ambient.density, setup.fluids().droplet.density)) {
        setup.require_distance(reach());
        if (radius_ < 1.499 * h_) {
            setup.warn(fmt::format("the micelle radius is only {:.2g} cells, so the depletion force is poorly "
                                   "resolved; it should be about 2 cells or more",
                                   radius_ / h_));
        }
        if (setup.problem().single_level_set) {
            setup.warn("droplets that share one level set ('level_sets: single') do not attract one another");
        }
    }

    /// The pressure varies by about p_os across r_s, and the step must resolve that acceleration.
    void limit(const Step& /*step*/, TimeStep& time_step) override {
        if (pressure_ > 0) {
            time_step.limit("osmotic", 0.5 * std::sqrt(density_ * h_ * radius_ / pressure_));
        }
    }

    void advance(Step& step) override {
        const Films films(step.grid(), step.read(fields::level_set), {.gap = 2 * radius_, .distance = reach()}, walls_);
        if (films.pairs().empty()) {
            return;
        }
        shell_.clear();
        sums_.assign(2 * films.pairs().size(), 0);
        films.for_each(2 * reach(), [&](std::span<const FilmCell> cells) {
            for (const FilmCell& cell : cells) {
                survey(cell, step.grid().dimension());
            }
        });
        step.grid().ranks().sum(sums_);

        // The pressure falls linearly to zero as the gap goes from r_s / 10 to zero.
        const double contact = 0.1 * radius_;
        std::vector<double> strength = films.gaps(contact);
        for (std::size_t film = 0; film < strength.size(); ++film) {
            const double volume = sums_[2 * film];
            const double weight = sums_[2 * film + 1];
            strength[film] = weight > 0 ? pressure_ * std::max(strength[film] / contact, 0.0) * volume / weight : 0;
        }

        JumpField& jump = step.write(fields::jump);
        for (const ShellFace& face : shell_) {
            jump.add(face.axis, face.face, strength[face.film] * face.rise);
        }
    }

private:
    /// A face on the surface of an overlap.
    struct ShellFace {
        std::size_t film;
        Index face;
        int axis;
        double rise; ///< w of the cell inside; negative if that is the cell below.
    };

    /// How far from two surfaces a cell beside their overlap can be.
    [[nodiscard]] double reach() const { return radius_ + 1.5 * h_; }

    /// 1 in the overlap and 0 outside, joined by a steep ramp so that round-off decides nothing.
    [[nodiscard]] double inside(double phi_m, double phi_n) const {
        return std::clamp((radius_ - std::max(phi_m, phi_n)) * (100 / h_) + 0.5, 0.0, 1.0);
    }

    [[nodiscard]] double weight(double phi_m, double phi_n) const {
        return std::max(1 - (phi_m + phi_n) * (0.5 / radius_), 0.0);
    }

    /// Adds a cell to the sums over its overlap, and its upper faces to the shell.
    void survey(const FilmCell& cell, int dimension) {
        const auto& [m, n] = cell.phi;
        const double here = inside(m.here(), n.here());
        const double w = weight(m.here(), n.here());
        sums_[2 * cell.film] += here;
        sums_[2 * cell.film + 1] += here * w;
        for (int axis = 0; axis < dimension; ++axis) {
            const double rise = inside(m.above(axis), n.above(axis)) - here;
            if (rise != 0) {
                const double w_inside = rise > 0 ? weight(m.above(axis), n.above(axis)) : w;
                shell_.push_back({cell.film, cell.grid_index, axis, rise * w_inside});
            }
        }
    }

    double pressure_;
    double radius_;
    numerics::Walls walls_;
    double h_;
    double density_;
    std::vector<ShellFace> shell_;
    /// For each film, the overlap's cells and their sum of w.
    std::vector<double> sums_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("depletion", meniscus::Depletion)
