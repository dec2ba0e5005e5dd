#include "report/picture.hpp"
#include "report/sections.hpp"
#include "report/text.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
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

/// The coverages on the surfaces of some frames. It is empty if they have none.
struct CoverageRange {
    float least = std::numeric_limits<float>::max();
    float most = std::numeric_limits<float>::lowest();

    [[nodiscard]] bool empty() const { return most < least; }

    void cover(const Frame& frame) {
        const Selection selection = frame.thinned(most_in_box);
        const Lattice<float> coverage = frame.read<float>("coverage", selection);
        const Lattice<float> phi = coverage.empty() ? coverage : frame.read<float>("phi", selection);
        for (std::size_t i = 0; i < phi.values.size(); ++i) {
            if (phi.values[i] < 0 && phi.values[i] > -frame.spacing() && std::isfinite(coverage.values[i])) {
                least = std::min(least, coverage.values[i]);
                most = std::max(most, coverage.values[i]);
            }
        }
    }
};

CoverageRange coverage_range(const std::vector<std::filesystem::path>& files) {
    CoverageRange range;
    for (const std::filesystem::path& file : files) {
        try {
            range.cover(Frame(file));
        } catch (const RunError&) {
            // The page tells of that frame where its picture would be.
            continue;
        }
    }
    // Round-off in a uniform coverage is no pattern.
    range.least = range.empty() ? range.least : std::min(range.least, 0.99F * range.most);
    return range;
}

/// The selected cells of `phi`, `droplet`, `solid` and `coverage`.
Scene read_shapes(const Frame& frame, const Selection& selection, const CoverageRange& range) {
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
    scene.coverage = range.empty() ? Lattice<float>() : frame.read<float>("coverage", selection);
    for (float& c : scene.coverage.values) {
        c = range.most > range.least ? (c - range.least) / (range.most - range.least) : 0;
    }
    return scene;
}

Scene read_box(const Frame& frame, const CoverageRange& range) {
    return frame.dimension() == 3 ? read_shapes(frame, frame.thinned(most_in_box), range) : Scene{};
}

/// A flat device shows its face, whichever way gravity points.
Image picture_of_box(const Scene& box, int up) {
    const std::array<int, 3>& size = box.size();
    const bool is_flat = !box.solid.empty() && 3 * size[2] <= std::min(size[0], size[1]);
    return draw_box(box, is_flat ? 1 : up, pixels_for(box));
}

Scene read_middle_plane(const Frame& frame, const CoverageRange& range) {
    const Selection selection = frame.thinned_plane(frame.cells()[2] / 2, most_in_plane);
    Scene scene = read_shapes(frame, selection, range);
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

std::string key(const std::string& name, const std::array<std::uint32_t, 5>& scale, float low, float high) {
    std::string stops;
    for (const std::uint32_t colour : scale) {
        stops += fmt::format(", #{:06x}", colour);
    }
    return fmt::format("<p>{}: {} <span class='scale' style='background: linear-gradient(to right{})'>"
                       "</span> {}</p>\n",
                       name, readable(low, 3), stops, readable(high, 3));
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
    const std::vector<std::filesystem::path> files = chosen_frames(folder);
    const CoverageRange range = coverage_range(files);
    for (const std::filesystem::path& file : files) {
        try {
            const Frame frame(file);
            const std::string caption = "t = " + readable(frame.time(), 4);
            const Scene box = read_box(frame, range);
            const bool has_droplets = std::ranges::any_of(box.phi.values, [](float phi) { return phi < 0; });
            if (has_droplets || (!pictures.empty() && !box.phi.empty())) {
                for (const auto& [earlier, its_caption] : std::exchange(empty_boxes, {})) {
                    pictures.emplace_back(picture_of_box(read_box(Frame(earlier), range), up), its_caption);
                }
                pictures.emplace_back(picture_of_box(box, up), caption);
                continue;
            }
            if (!box.solid.empty()) {
                empty_boxes.emplace_back(file, caption);
            }
            planes.emplace_back(read_middle_plane(frame, range), caption);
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
        page.add(key(cut ? "Speed in the middle plane of constant z" : "Speed", speed_scale, 0, top_speed));
    }
    if (!range.empty()) {
        page.add(key("Coverage", coverage_scale, range.least, range.most));
    }
}

} // namespace meniscus::report
