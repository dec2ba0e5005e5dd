/// The Marangoni stress as a force on the faces of a `numerics::StressLayer`:
///
///     f = grad_s(sigma) weight(d) (1 - shift laplacian(d)) / h.
///
/// The last factor is the surface's area over that of the layer's middle. sigma should be constant along the
/// normals; if it is not, and the viscosities differ, the stress is of first order.
#pragma once

#include <meniscus/loops.hpp>
#include <meniscus/numerics/stress_layer.hpp>

#include <functional>

namespace meniscus::tension {

class TangentialStress {
public:
    TangentialStress(const Grid& grid, const Fluids& fluids) : grid_(grid), layer_(fluids) {}

    [[nodiscard]] double shift() const { return layer_.shift(); }

    /// Finds a patch's part of the layer. Needs a reach of 3.
    void find(const LevelSets& level_sets, const Patch& patch);
    /// Calls `body` with boxes of the cells whose tension it reads.
    void for_each_stencil(const std::function<void(const Box&)>& body) const;

    /// Finds the jumps, for the tension `unit` times `sigma`, which is laid out as the patch. Returns their sum over
    /// `unit`, with what falls beyond the walls.
    Vector compute(const Patch& patch, const double* sigma, double unit);
    [[nodiscard]] std::span<const Jump> jumps(int axis) const { return jumps_[axis]; }

private:
    const Grid& grid_;
    numerics::StressLayer layer_;
    /// Those of this rank's cells come first, and then those of ghost cells.
    std::vector<Span> spans_;
    std::size_t own_ = 0;
    loops::Slots forces_;
    std::array<std::vector<Jump>, 3> jumps_;
};

} // namespace meniscus::tension
