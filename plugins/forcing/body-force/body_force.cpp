#include <meniscus/device.hpp>
#include <meniscus/formula_schedule.hpp>
#include <meniscus/plugin.hpp>

#include <cmath>

namespace meniscus {
namespace {

using Formulas = std::vector<Expression>;

bool is_uniform(const Formulas& force) {
    return std::ranges::none_of(force, &Expression::depends_on_position);
}

/// The n-th point of a sequence that fills the box evenly, by the fractional parts of n sqrt(2), n sqrt(3), n sqrt(5).
Vector scattered_point(const Grid& grid, int n) {
    Vector point{};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const double share = std::fmod(n * std::sqrt(std::array{2, 3, 5}[axis]), 1.0);
        point[axis] = grid.origin()[axis] + share * grid.whole().extent(axis) * grid.spacing();
    }
    return point;
}

/// A force f per unit volume on both fluids. A uniform one goes to the momentum stage as the driving force. Any other
/// changes the velocity here, by dt f(x, t + dt / 2) / rho.
class BodyForce final : public Stage {
public:
    static void describe(Description& d) {
        d.role("forcing").summary("A force per unit volume, such as a mean pressure gradient.").knows_devices();
        d.parameter<Formulas>("force", "The force per unit volume, in x, y, z and t. A uniform one stands for minus "
                                       "the pressure gradient.");
        d.refined_by([](Description& more, const ParameterValues& values) {
            if (is_uniform(std::get<Formulas>(values.at("force")))) {
                more.adds_to(fields::driving_force);
                return;
            }
            // A user's own force, at the usual precedence, then needs no `after`.
            more.updates(fields::velocity, precedence::forces - 1);
            more.reads(fields::density, Reach{1}).with_faces();
        });
    }

    explicit BodyForce(const Setup& setup) : force_(setup.parameter<Formulas>("force")) {
        for (const Expression& f : force_) {
            const int points = f.depends_on_position() ? 32 : 1;
            for (int n = 1; n <= points && f.depends_on_time(); ++n) {
                schedules_.emplace_back(f, setup.problem().end_time, scattered_point(setup.grid(), n));
            }
        }
        if (!is_uniform(force_)) {
            setup.reserve_fields(setup.grid().dimension());
        }
        setup.keep("peak", peak_);
    }

    void start(Step& step) override {
        if (is_uniform(force_)) {
            add_driving_force(step, step.time());
        } else {
            sample_formulas(step.grid(), step.time());
        }
    }

    void limit(const Step& step, TimeStep& time_step) override {
        constexpr double none = std::numeric_limits<double>::infinity();
        const double horizon = step.number() > 0 ? 2 * step.dt() : none;
        double dt = none;
        for (const FormulaSchedule& schedule : schedules_) {
            dt = std::min(dt, schedule.step_from(step.time(), std::min(horizon, dt)));
        }
        time_step.limit("varying force", dt);
        if (peak_ > 0) {
            const double rho = step.materials().least_density;
            time_step.limit("body force", 0.5 * std::sqrt(step.grid().spacing() * rho / peak_), none);
        }
    }

    void advance(Step& step) override {
        if (is_uniform(force_)) {
            // It acts in the following step, which will be about as long as this one.
            add_driving_force(step, step.time() + 1.5 * step.dt());
            return;
        }
        const Grid& grid = step.grid();
        sample_formulas(grid, step.time() + 0.5 * step.dt());
        const loops::FaceView rho = step.read(fields::density).on_faces();
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            for_each_cell(grid.layout(), grid.inner_faces(axis),
                          [rho, axis, u = step.write(fields::velocity)[axis].data(), f = on_faces_[axis].data(),
                           dt = step.dt()](Index i) { u[i] += dt * f[i] / rho(axis, i); });
        }
    }

private:
    [[nodiscard]] double value(int axis, const Vector& position, double time) const {
        const double f = force_[axis](position, time);
        if (!std::isfinite(f)) {
            throw InputError("the formula '" + force_[axis].text() + "' is not a finite number everywhere");
        }
        return f;
    }

    void add_driving_force(Step& step, double time) const {
        for (int axis = 0; axis < step.grid().dimension(); ++axis) {
            step.write(fields::driving_force)[axis] += value(axis, {}, std::min(time, step.problem().end_time));
        }
    }

    /// Of a cut face, only the open part is pushed.
    void sample_formulas(const Grid& grid, double time) {
        const Device* const solids = solids_of(grid);
        bool is_new = false;
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            ScalarField& f = on_faces_[axis];
            if (f.data() != nullptr && !force_[axis].depends_on_time()) {
                continue;
            }
            is_new = true;
            if (f.data() == nullptr) {
                f = ScalarField(grid.layout());
            }
            peaks_[axis] = 0;
            for_each_in(grid.inner_faces(axis), [&](const Cell& cell) {
                const double open = solids != nullptr ? solids->aperture[axis].at(cell) : 1;
                f.at(cell) = open > 0 ? open * value(axis, grid.face(cell, axis), time) : 0;
                peaks_[axis] = std::max(peaks_[axis], std::abs(f.at(cell)));
            });
        }
        if (is_new) {
            grid.ranks().max(peaks_);
        }
        peak_ = length(peaks_);
    }

    Formulas force_;
    std::vector<FormulaSchedule> schedules_;
    /// A force that varies in space, and its components' greatest magnitudes.
    std::array<ScalarField, 3> on_faces_;
    Vector peaks_{};
    double peak_ = 0;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("body-force", meniscus::BodyForce)
