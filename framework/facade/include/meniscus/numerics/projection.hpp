/// The schemes of the plugins `fast-p-star` and `variable-density`, for a plugin that chooses between them. A new
/// projection builds on pressure.hpp.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// A projection stage. It holds the pressure's history and two ways to take a step; a plugin's `advance` chooses.
/// Either leaves a velocity whose divergence is at round-off. The stage must not change the velocity or the pressure
/// after that: what comes later belongs in a stage of its own, with `precedence::constraints`.
class Projection : public Stage {
public:
    /// Declares the role, the ports and the Poisson service.
    static void describe(Description& d);

    explicit Projection(const Setup& setup);

    /// Makes the initial velocity divergence-free.
    void start(Step& step) override;

    /// Reports `pressure_iterations`, the mean for each step.
    void measure(Sample& sample) override;

protected:
    /// FastP* (Dodd and Ferrante, J. Comput. Phys. 273, 2014), which takes one constant-coefficient solve:
    /// grad(p) / rho becomes grad(p) / rho_min + (1 / rho - 1 / rho_min) grad(p^), with p^ extrapolated from two steps.
    /// Until there are two, it calls `project_exactly`.
    void project_split(Step& step);

    /// Solves the variable-density equation, starting from p^, until the error has fallen by `tolerance`.
    void project_exactly(Step& step, double tolerance);

    /// The limits that `project_split` adds to those of the other stages.
    void limit_split(const Step& step, TimeStep& time_step) const;

    /// The greater density over the lesser.
    [[nodiscard]] double density_ratio() const;

private:
    struct Schemes;
    std::shared_ptr<Schemes> schemes_;
};

} // namespace meniscus::numerics
