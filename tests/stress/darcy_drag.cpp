#include <meniscus/numerics/stokes_term.hpp>
#include <meniscus/plugin.hpp>

using namespace meniscus;

namespace {

/// The drag -k v of a porous medium, inside the Stokes solve, which makes that Brinkman's equation.
class DarcyDrag final : public Stage, public StokesTerm {
public:
    static void describe(Description& d) {
        d.role("forcing").summary("An implicit drag in proportion to the velocity.");
        d.parameter<double>("coefficient", "k, the viscosity over the permeability.").at_least(0);
        d.contributes(services::stokes_term);
    }

    explicit DarcyDrag(const Setup& setup) : grid_(setup.grid()), k_(setup.parameter<double>("coefficient")) {}

    void add_force(const VectorField& v, double scale, VectorField& force) override {
        for_each_face(grid_, [&, factor = -scale * k_](int axis, Index i) { force[axis][i] += factor * v[axis][i]; });
    }

private:
    const Grid& grid_;
    double k_;
};

} // namespace

MENISCUS_PLUGIN("darcy-drag", DarcyDrag)
