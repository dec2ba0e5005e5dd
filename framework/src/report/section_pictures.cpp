#include "report/picture.hpp"
#include "report/sections.hpp"
#include "report/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace meniscus::report {
namespace {

constexpr std::size_t most_pictures = 6;
/// A picture has no use for more cells than these.
constexpr double most_in_box = 256.0 * 256 * 256;
constexpr double most_in_plane = 1024.0 * 1024;

/// A long picture gets the page's whole width, and more pixels for it.
int pixels_for(const Scene& scene) {
    std::array<int, 3> size = scene.size();
    std::ranges::sort(size);
    return !scene.solid.empty() && size[2] > 2 * size[1] ? 1280 : 720;
}

/// The selected cells of `phi`, `droplet` and `solid`.
Scene read_shapes(const Frame& frame, const Selection& selection) {
    Scene scene{frame.read<float>("phi", selection), frame.read<int>("droplet", selection), {}};
    // A user's own field may have that name, and is then hardly ever negative.
    scene.solid = frame.read<float>("solid", selection);
    if (std::ranges::none_of(scene.solid.values, [](float distance) { return distance < 0; })) {
        scene.solid = {};
    }
    const auto unit = static_cast<float>(frame.spacing() * selection.stride);
    for (Lattice<float>* level : {&scene.phi, &scene.solid}) {
        for (float& phi : level->values) {
            // With no droplet, or in a run that has blown up, phi need not be finite.
            phi = phi < 100 * unit ? std::max(phi / unit, -100.0F) : 100;
        }
    }
    return scene;
}

Scene read_box(const Frame& frame) {
    return frame.dimension() == 3 ? read_shapes(frame, frame.thinned(most_in_box)) : Scene{};
}

/// A flat device shows its face, whichever way gravity points.
Image picture_of_box(const Scene& box, int up) {
    const std::array<int, 3>& size = box.size();
    const bool is_flat = !box.solid.empty() && 3 * size[2] <= std::min(size[0], size[1]);
    return draw_box(box, is_flat ? 1 : up, pixels_for(box));
}

Scene read_middle_plane(const Frame& frame) {
    const Selection selection = frame.thinned_plane(frame.cells()[2] / 2, most_in_plane);
    Scene scene = read_shapes(frame, selection);
    scene.velocity = frame.read<float>("velocity", selection);
    return scene;
}

/// The first, the last, and some evenly between.
std::vector<std::filesystem::path> chosen_frames(const std::filesystem::path& folder) {
    std::vector<std::filesystem::path> all = frame_files(folder);
    if (all.size() <= most_pictures) {
        return all;
    }
    std::vector<std::filesystem::path> chosen;
    for (std::size_t n = 0; n < most_pictures; ++n) {
        chosen.push_back(all[(n * (all.size() - 1) + (most_pictures - 1) / 2) / (most_pictures - 1)]);
    }
    return chosen;
}

std::string speed_key(float top_speed, bool cut) {
    std::string stops;
    for (const std::uint32_t colour : speed_scale) {
        stops += fmt::format(", #{:06x}", colour);
    }
    return fmt::format("<p>Speed{}: 0 <span class='scale' style='background: linear-gradient(to right{})'>"
                       "</span> {}</p>\n",
                       cut ? " in the middle plane of constant z" : "", stops, readable(top_speed, 3));
}

} // namespace

void add_pictures(Page& page, const std::filesystem::path& folder, int up) {
    std::vector<std::pair<Image, std::string>> pictures;
    // Planes wait until the greatest speed of them all is known. Boxes are large, so each is drawn as it is read.
    std::vector<std::pair<Scene, std::string>> planes;
    // The frames of a device before its first droplet.
    std::vector<std::pair<std::filesystem::path, std::string>> empty_boxes;
    bool cut = false;
    float top_speed = 0;
    for (const std::filesystem::path& file : chosen_frames(folder)) {
        try {
            const Frame frame(file);
            const std::string caption = "t = " + readable(frame.time(), 4);
            const Scene box = read_box(frame);
            const bool has_droplets = std::ranges::any_of(box.phi.values, [](float phi) { return phi < 0; });
            if (has_droplets || (!pictures.empty() && !box.phi.empty())) {
                for (const auto& [earlier, its_caption] : std::exchange(empty_boxes, {})) {
                    pictures.emplace_back(picture_of_box(read_box(Frame(earlier)), up), its_caption);
                }
                pictures.emplace_back(picture_of_box(box, up), caption);
                continue;
            }
            if (!box.solid.empty()) {
                empty_boxes.emplace_back(file, caption);
            }
            planes.emplace_back(read_middle_plane(frame), caption);
            top_speed = std::max(top_speed, peak_speed(planes.back().first));
            cut = frame.dimension() == 3;
        } catch (const RunError& error) {
            page.notice(std::string("A picture is missing. ") + error.what(), Tone::doubtful);
        }
    }
    const bool boxes = !pictures.empty();
    for (std::size_t n = 0; n < planes.size() && !boxes; ++n) {
        pictures.emplace_back(draw_plane(planes[n].first, top_speed, pixels_for(planes[n].first)), planes[n].second);
    }
    page.section("Pictures");
    page.pictures("final", pictures);
    if (!boxes && top_speed > 0) {
        page.add(speed_key(top_speed, cut));
    }
}

} // namespace meniscus::report
