/// The solids in a picture of a box, as smoked glass through which the droplets show.
#pragma once

#include "report/volume.hpp"

namespace meniscus::report {

class SolidVeil {
public:
    /// `solid` may be empty.
    SolidVeil(const Lattice<float>& solid, const Camera& camera);

    /// Lays all the solids over a picture.
    void draw(Image& image) const;
    /// Lays those in front of a droplet's surface over it, more faintly.
    [[nodiscard]] Colour over_droplet(const Colour& droplet, Point point, float depth) const;

    [[nodiscard]] std::int64_t samples() const { return volume_.samples(); }

private:
    /// What a ray gathers: the light that the surfaces add, and the share of what is behind them that gets through.
    struct Layer {
        Colour light{0, 0, 0};
        float clear = 1;

        void add_behind(const Colour& colour, float opacity);
        [[nodiscard]] Colour over(const Colour& behind) const { return light + clear * behind; }
    };

    [[nodiscard]] Layer trace(Point point, float last_depth) const;
    [[nodiscard]] Colour shaded(const Vec& normal) const;

    bool is_empty_;
    Volume volume_;
    const Camera* camera_;
    Vec light_;
};

} // namespace meniscus::report
