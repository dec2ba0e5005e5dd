/// The velocity's boundary conditions: Dirichlet at walls and inflows, Neumann along slip walls and at outflows.
#pragma once

#include "device/built_device.hpp"

namespace meniscus {

class VelocityBoundaries {
public:
    VelocityBoundaries(const Grid& grid, const Problem& problem, BuiltDevice& device)
        : grid_(&grid), problem_(&problem), device_(&device) {}

    /// Sets the faces on walls and inflows, and the halo. The faces of an outflow are left as they are.
    void fill_halo(VectorField& velocity, int reach, double time);

    /// Sets no more than the faces of this rank's cells, which is all that a divergence needs.
    void fill_faces(VectorField& velocity, double time);

    /// Gives each outflow face the value of the face before it, plus the one constant that lets as much leave the box
    /// as enters. The pressure equation is then a Neumann problem. It also closes the faces in solids. Returns a
    /// sentence if what enters has no way out.
    std::optional<std::string> balance_outflow(VectorField& velocity, double time);

    /// The greatest speed that any boundary imposes in the run, from a sample of its times.
    [[nodiscard]] double greatest_speed();

private:
    /// One component of a boundary's velocity, beside its cells and their ghost cells.
    struct Imposed {
        ScalarField values;
        double time = 0;
    };

    [[nodiscard]] const ScalarField& imposed(const Wall& wall, int component, double time);
    void set_normal(ScalarField& normal, const Wall& wall, int reach, double time);
    void set_tangential(ScalarField& tangential, int component, const Wall& wall, int reach, double time);

    const Grid* grid_;
    const Problem* problem_;
    BuiltDevice* device_;
    std::optional<double> greatest_speed_;
    /// By axis, end and component.
    std::array<std::array<std::array<Imposed, 3>, 2>, 3> imposed_;
};

/// For a vector field other than the velocity: every boundary that is not periodic is a plane of symmetry.
void fill_symmetric_halo(const Grid& grid, VectorField& field, int reach);

} // namespace meniscus
