/// Differences on the staggered grid, without the division by the spacing. Each needs one layer of its input's halo.
#pragma once

#include <meniscus/numerics/materials.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// Of the velocity, whose faces on the sides of this rank's cells it sets first.
void take_divergence(Step& step, ScalarField& result);

/// u -= scale * grad(x) / rho
void subtract_weighted_gradient(const Grid& grid, const MaterialField& rho, double scale, const ScalarField& x,
                                VectorField& u);

/// Adds jumps, but those on a wall, to a field on the faces across one axis.
class JumpPass {
public:
    /// If the weights read a density, it is fetched ahead too.
    JumpPass(const Grid& grid, int axis, ScalarField& faces, const MaterialField* rho = nullptr)
        : faces_(faces.data()), excess_(rho == nullptr ? nullptr : rho->excess().data()), stride_(grid.strides()[axis]),
          period_(axis < 2 ? grid.strides()[axis + 1] : std::numeric_limits<Index>::max()),
          wall_(grid.inner_faces(axis).extent(axis) * stride_), has_wall_(grid.inner_faces(axis) != grid.local()) {}

    /// Adds `weight(face)` times each jump in one of some equal parts of a list.
    template <class Weight>
    void add(const std::vector<Jump>& jumps, int part, int parts, Weight weight) const {
        constexpr std::size_t ahead = 32;
        const std::size_t end = jumps.size() * (part + 1) / parts;
        for (std::size_t n = jumps.size() * part / parts; n < end; ++n) {
            const Index coming = jumps[std::min(n + ahead, jumps.size() - 1)].face;
            __builtin_prefetch(faces_ + coming);
            if (excess_ != nullptr) {
                __builtin_prefetch(excess_ + coming);
                __builtin_prefetch(excess_ + coming + stride_);
            }
            // A face's place along the axis follows from its index within one period of the next axis.
            const Index face = jumps[n].face;
            if (!has_wall_ || face % period_ < wall_) {
                faces_[face] += weight(face) * jumps[n].value;
            }
        }
    }

private:
    double* faces_;
    const double* excess_;
    Index stride_;
    Index period_;
    Index wall_;
    bool has_wall_;
};

/// The arrays of one solve of div(grad(x) / rho) = r.
struct PressureSystem {
    /// Out: the solution.
    ScalarField& x;
    /// In: the right-hand side. It is overwritten.
    ScalarField& r;
    /// Out: the solution of div(grad(y)) = the residual that is left.
    ScalarField& y;
    ScalarField& z;
    ScalarField& direction;
};

/// Conjugate gradients, preconditioned by L^-1 div(rho grad) L^-1 with L the Laplacian, until the error's energy norm
/// has fallen by `tolerance` or to `floor`. Returns the iterations; throws RunError if they run out.
int solve_by_conjugate_gradients(const Grid& grid, PoissonSolver& poisson, const MaterialField& rho,
                                 const PressureSystem& system, double tolerance, double floor);

} // namespace meniscus::numerics
