/// From a run's field files to pictures that share one camera and one scale of colours.
#pragma once

#include "report/picture.hpp"

#include <limits>

namespace meniscus::report {

struct Drawing {
    Image image;
    /// What it took to draw and will take to compress, in samples of a distance function.
    double work = 0;
};

class Viewpoint {
public:
    /// In 3D the axis `up` is upright.
    explicit Viewpoint(int up) : up_(up) {}

    /// Widens the scales to take in a frame. Every frame passes through here before any is drawn. Throws RunError.
    void survey(const Frame& frame);

    /// Throws RunError.
    [[nodiscard]] Scene read(const Frame& frame) const;
    /// `scale` is 1 for the full size.
    [[nodiscard]] Drawing draw(const Scene& scene, double scale) const;

    /// The keys to the colours, as HTML.
    [[nodiscard]] std::string keys() const;

    /// The cells that a picture of the whole grid takes.
    [[nodiscard]] static Selection cells_in_view(const Frame& frame);

private:
    [[nodiscard]] bool is_coated() const { return least_coverage_ <= most_coverage_; }
    /// Round-off in a uniform coverage is no pattern.
    [[nodiscard]] float lowest_coverage() const { return std::min(least_coverage_, 0.99F * most_coverage_); }

    int up_;
    bool is_3d_ = false;
    /// A 3D run shows its box if any frame has a droplet, and else the flow in its middle plane.
    bool shows_box_ = false;
    float top_speed_ = 0;
    float least_coverage_ = std::numeric_limits<float>::max();
    float most_coverage_ = std::numeric_limits<float>::lowest();
};

} // namespace meniscus::report
