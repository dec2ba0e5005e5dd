/// Interpolation in a 3D lattice.
#pragma once

#include "report/camera.hpp"
#include "report/picture.hpp"

namespace meniscus::report {

/// A distance function between its points, which are one unit apart and begin at a half.
class Volume {
public:
    explicit Volume(const Lattice<float>& phi) : phi_(&phi) {
        std::size_t stride = 1;
        for (int a = 0; a < 3; ++a) {
            size_[a] = static_cast<float>(phi.size[a]);
            strides_[a] = phi.size[a] > 1 ? stride : 0;
            stride *= phi.size[a];
        }
    }

    [[nodiscard]] const Vec& size() const { return size_; }

    /// The calls of `phi` so far, which measure the work of tracing rays.
    [[nodiscard]] std::int64_t samples() const { return samples_; }

    [[nodiscard]] float phi(const Vec& position) const {
        ++samples_;
        Vec w;
        const float* p = &phi_->values[locate(position, w)];
        const auto row = [&](std::size_t at) { return p[at] + w[0] * (p[at + strides_[0]] - p[at]); };
        const auto plane = [&](std::size_t at) { return (1 - w[1]) * row(at) + w[1] * row(at + strides_[1]); };
        return (1 - w[2]) * plane(0) + w[2] * plane(strides_[2]);
    }

    /// Differences over a whole cell vary continuously, where the interpolant's own gradient would show facets.
    [[nodiscard]] Vec normal(const Vec& position) const {
        Vec gradient;
        for (int a = 0; a < 3; ++a) {
            gradient[a] = phi(position + Vec::along(a, 0.5F)) - phi(position + Vec::along(a, -0.5F));
        }
        return normalized(gradient);
    }

    /// The colours of the droplets at the points around a position, weighted by nearness.
    [[nodiscard]] Colour colour(const Scene& scene, const Vec& position) const {
        const Lattice<int>& droplet = scene.droplet;
        Vec w;
        const std::size_t first = locate(position, w);
        Colour sum{0, 0, 0};
        float total = 0;
        for (unsigned corner = 0; corner < 8 && !droplet.empty(); ++corner) {
            std::size_t at = first;
            float weight = 1;
            for (int a = 0; a < 3; ++a) {
                const bool high = (corner >> a & 1U) != 0;
                at += high ? strides_[a] : 0;
                weight *= std::clamp(high ? w[a] : 1 - w[a], 1e-2F, 1.0F);
            }
            if (const int number = droplet.values[at]; number >= 0) {
                const bool is_coated = !scene.coverage.empty();
                weight *= is_coated ? 1 : weight;
                sum = sum + weight * (is_coated ? on_scale(coverage_scale, scene.coverage.values[at])
                                                : from_hex(nth_colour(number)));
                total += weight;
            }
        }
        return total > 0 ? (1 / total) * sum : from_hex(nth_colour(0));
    }

private:
    /// The index of the low corner of the cube around a position, and the position's place in that cube.
    std::size_t locate(const Vec& position, Vec& weights) const {
        std::size_t index = 0;
        for (int a = 0; a < 3; ++a) {
            const float x = std::clamp(position[a], 0.0F, size_[a]) - 0.5F;
            const int low = std::max(std::min(static_cast<int>(x), phi_->size[a] - 2), 0);
            weights[a] = x - static_cast<float>(low);
            index += low * strides_[a];
        }
        return index;
    }

    const Lattice<float>* phi_;
    Vec size_;
    std::array<std::size_t, 3> strides_{};
    mutable std::int64_t samples_ = 0;
};

} // namespace meniscus::report
