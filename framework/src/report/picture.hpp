/// Pictures of droplets and solids.
#pragma once

#include "report/frame.hpp"
#include "report/image.hpp"

namespace meniscus::report {

/// What a picture shows, on one lattice. Any part may be empty.
struct Scene {
    /// In units of the lattice's spacing.
    Lattice<float> phi;
    Lattice<int> droplet;
    Lattice<float> velocity;
    /// The distance from the solids, negative in them, in the same units as `phi`.
    Lattice<float> solid{};
    /// Near the surfaces, as a place from 0 to 1 on its scale. It takes the place of the droplets' own colours.
    Lattice<float> coverage{};

    [[nodiscard]] const std::array<int, 3>& size() const {
        return !phi.empty() ? phi.size : !solid.empty() ? solid.size : velocity.size;
    }
};

/// The greatest finite speed.
[[nodiscard]] float peak_speed(const Scene& scene);

/// A plane: filled outlines over the speed, whose colours end at `top_speed`, arrows along the flow, and solids in
/// grey. The picture is `pixels` long on its longer side.
[[nodiscard]] Image draw_plane(const Scene& scene, float top_speed, int pixels);

/// The shaded surfaces of the droplets in their box, among translucent solids, with the axis `up` upright. `scale`
/// shrinks the picture and keeps its layout. If asked, it tells how many `samples` its rays have taken.
[[nodiscard]] Image draw_box(const Scene& scene, int up, int pixels, float scale = 1, std::int64_t* samples = nullptr);

} // namespace meniscus::report
