/// At a large density ratio the light fluid slips past the heavy one, in a layer that no grid resolves. The interface
/// moves with the heavy fluid, so stencils there need that fluid's velocity on both sides. An `extension` stage gives
/// it.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// The share of the heavy fluid in the line across each face, from the density there.
class HeavyShare {
public:
    /// Throws InputError if the density has no values on faces.
    HeavyShare(const Fluids& fluids, const MaterialField& density)
        : density_(density.on_faces()), light_(std::min(fluids.ambient.density, fluids.droplet.density)),
          heavy_(std::max(fluids.ambient.density, fluids.droplet.density)),
          per_span_(heavy_ > light_ ? 1 / (heavy_ - light_) : 0) {
        if (!density.has_faces()) {
            throw InputError(
                "the stage needs two fluids of different densities, and 'materials: {density: ghost-fluid}'.");
        }
    }

    /// It is exactly 0 or 1 in one fluid.
    [[nodiscard]] constexpr double operator()(int axis, Index i) const {
        constexpr double round_off = 1e-12;
        const double theta = 1 - (heavy_ - density_(axis, i)) * per_span_;
        const double above = theta > round_off ? theta : 0;
        return above < 1 - round_off ? above : 1;
    }

    /// The heavy fluid's share of a face's mass.
    [[nodiscard]] constexpr double of_mass(double theta) const {
        return theta * heavy_ / (light_ + theta * (heavy_ - light_));
    }

private:
    loops::FaceView density_;
    double light_;
    double heavy_;
    double per_span_;
};

} // namespace meniscus::numerics
