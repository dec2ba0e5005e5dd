#include "report/viewpoint.hpp"

#include "report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace meniscus::report {
namespace {

/// A picture has no use for more cells than these.
constexpr double most_in_box = 256.0 * 256 * 256;
constexpr double most_in_plane = 1024.0 * 1024;

Selection middle_plane(const Frame& frame) {
    return frame.thinned_plane(frame.cells()[2] / 2, most_in_plane);
}

bool has_inside(const Lattice<float>& level) {
    return std::ranges::any_of(level.values, [](float distance) { return distance < 0; });
}

/// A long device gets the page's whole width, and more pixels for it.
int pixels_for(const Scene& scene) {
    std::array<int, 3> size = scene.size();
    std::ranges::sort(size);
    return !scene.solid.empty() && size[2] > 2 * size[1] ? 1280 : 720;
}

std::string colour_key(const std::string& name, const std::array<std::uint32_t, 5>& scale, float low, float high) {
    std::string stops;
    for (const std::uint32_t colour : scale) {
        stops += fmt::format(", #{:06x}", colour);
    }
    return fmt::format("<p>{}: {} <span class='scale' style='background: linear-gradient(to right{})'>"
                       "</span> {}</p>\n",
                       name, readable(low, 3), stops, readable(high, 3));
}

} // namespace

Selection Viewpoint::cells_in_view(const Frame& frame) {
    return frame.dimension() == 3 ? frame.thinned(most_in_box) : middle_plane(frame);
}

void Viewpoint::survey(const Frame& frame) {
    is_3d_ = frame.dimension() == 3;
    const Lattice<float> coverage = frame.read<float>("coverage", cells_in_view(frame));
    if (!coverage.empty() || (is_3d_ && !shows_box_)) {
        const Lattice<float> phi = frame.read<float>("phi", cells_in_view(frame));
        shows_box_ = shows_box_ || (is_3d_ && has_inside(phi));
        for (std::size_t i = 0; i < std::min(phi.values.size(), coverage.values.size()); ++i) {
            if (phi.values[i] < 0 && phi.values[i] > -frame.spacing() && std::isfinite(coverage.values[i])) {
                least_coverage_ = std::min(least_coverage_, coverage.values[i]);
                most_coverage_ = std::max(most_coverage_, coverage.values[i]);
            }
        }
    }
    if (!shows_box_) {
        top_speed_ = std::max(top_speed_, peak_speed({{}, {}, frame.read<float>("velocity", middle_plane(frame))}));
    }
}

Scene Viewpoint::read(const Frame& frame) const {
    const Selection selection = shows_box_ ? cells_in_view(frame) : middle_plane(frame);
    Scene scene{frame.read<float>("phi", selection), frame.read<int>("droplet", selection),
                shows_box_ ? Lattice<float>() : frame.read<float>("velocity", selection),
                frame.read<float>("solid", selection)};
    // A user's own field may have that name, and is then hardly ever negative.
    if (!has_inside(scene.solid)) {
        scene.solid = {};
    }
    if (shows_box_ && scene.phi.empty()) {
        scene.phi = {selection.count, 1, {}};
        scene.phi.values.resize(scene.phi.index(0, 0, selection.count[2]), std::numeric_limits<float>::max());
    }
    const auto unit = static_cast<float>(frame.spacing() * selection.stride);
    for (Lattice<float>* level : {&scene.phi, &scene.solid}) {
        for (float& phi : level->values) {
            // With no droplet, or in a run that has blown up, phi need not be finite.
            phi = phi < 100 * unit ? std::max(phi / unit, -100.0F) : 100;
        }
    }
    if (is_coated()) {
        scene.coverage = frame.read<float>("coverage", selection);
        const float low = lowest_coverage();
        for (float& c : scene.coverage.values) {
            c = most_coverage_ > low ? (c - low) / (most_coverage_ - low) : 0;
        }
    }
    return scene;
}

Drawing Viewpoint::draw(const Scene& scene, double scale) const {
    constexpr double work_per_pixel = 3;
    const int pixels = pixels_for(scene);
    // A flat device shows its face, whichever way gravity points.
    const std::array<int, 3>& size = scene.size();
    const bool is_flat = !scene.solid.empty() && 3 * size[2] <= std::min(size[0], size[1]);
    std::int64_t samples = 0;
    Image image = shows_box_ ? draw_box(scene, is_flat ? 1 : up_, pixels, static_cast<float>(scale), &samples)
                             : draw_plane(scene, top_speed_, static_cast<int>(scale * pixels));
    const double work = work_per_pixel * image.width() * image.height() + static_cast<double>(samples);
    return {std::move(image), work};
}

std::string Viewpoint::keys() const {
    std::string html;
    if (!shows_box_ && top_speed_ > 0) {
        html += colour_key(is_3d_ ? "Speed in the middle plane of constant z" : "Speed", speed_scale, 0, top_speed_);
    }
    if (is_coated()) {
        html += colour_key("Coverage", coverage_scale, lowest_coverage(), most_coverage_);
    }
    return html;
}

} // namespace meniscus::report
