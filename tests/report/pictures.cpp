#include "frames.hpp"
#include "report/camera.hpp"
#include "report/picture.hpp"
#include "scratch_folder.hpp"

#include <doctest/doctest.h>

#include <numbers>

using namespace meniscus;
using namespace meniscus::report;

namespace {

constexpr double pi = std::numbers::pi;

/// Droplet 0, which is blue, and droplet 1, which is orange.
Scene two_spheres(const std::array<int, 3>& size, const std::array<Vec, 2>& centers, float radius) {
    Scene scene{{size, 1, {}}, {size, 1, {}}, {}};
    for (int n = 0; n < size[0] * size[1] * size[2]; ++n) {
        const std::array cell{n % size[0], n / size[0] % size[1], n / (size[0] * size[1])};
        const auto distance = [&](const Vec& center) {
            const auto off = [&](int a) { return static_cast<float>(cell[a]) + 0.5F - center[a]; };
            return std::hypot(off(0), off(1), off(2)) - radius;
        };
        const float phi = std::min({distance(centers[0]), distance(centers[1]), 6.0F});
        scene.phi.values.push_back(phi);
        scene.droplet.values.push_back(phi >= 0 ? -1 : distance(centers[0]) < 0 ? 0 : 1);
    }
    return scene;
}

struct Blot {
    double area = 0;
    double x = 0;
    double y = 0;
};

/// The pixels that are clearly blue, for `sign` 1, or orange, for -1.
Blot blot(Image& image, float sign) {
    Blot sum;
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width(); ++x) {
            if (sign * (image.at(x, y).blue - image.at(x, y).red) > 0.14F) {
                sum = {sum.area + 1, sum.x + x + 0.5, sum.y + y + 0.5};
            }
        }
    }
    return {sum.area, sum.x / sum.area, sum.y / sum.area};
}

/// A lattice of the distance from the walls of a channel along x, between y = 10 and y = 20.
Lattice<float> channel(const std::array<int, 3>& size) {
    Lattice<float> solid{size, 1, {}};
    for (int n = 0; n < size[0] * size[1] * size[2]; ++n) {
        solid.values.push_back(5 - std::abs(static_cast<float>(n / size[0] % size[1]) + 0.5F - 15));
    }
    return solid;
}

} // namespace

TEST_CASE("In a box, each sphere is a disc of its own colour, where the camera projects it") {
    const std::array<Vec, 2> centers{{{{10, 9, 12}}, {{30, 22, 12}}}};
    for (const int up : {1, 2}) {
        Image image = draw_box(two_spheres({40, 31, 24}, centers, 7), up, 500);
        const Camera camera({{40, 31, 24}}, up, 500);
        for (int n = 0; n < 2 && up == 1; ++n) {
            const Blot disc = blot(image, n == 0 ? 1 : -1);
            CHECK(disc.area == doctest::Approx(pi * std::pow(7 * camera.zoom(), 2)).epsilon(0.03).scale(0));
            CHECK(std::hypot(disc.x - camera.project(centers[n]).x, disc.y - camera.project(centers[n]).y) < 1);
        }
        const Point top = camera.project(Vec::along(up, 10));
        CHECK(top.x == doctest::Approx(camera.project({}).x).scale(0));
        CHECK(top.y < camera.project({}).y);
        CHECK(image.png().substr(1, 3) == "PNG");
    }
}

TEST_CASE("A smaller picture of a box has the layout of the full one") {
    const Scene scene = two_spheres({40, 31, 24}, {{{{10, 9, 12}}, {{30, 22, 12}}}}, 7);
    Image full = draw_box(scene, 1, 500);
    Image small = draw_box(scene, 1, 500, 0.6F);
    CHECK(std::abs(small.height() - 0.6 * full.height()) < 2);
    CHECK(std::hypot(blot(small, 1).x - 0.6 * blot(full, 1).x, blot(small, 1).y - 0.6 * blot(full, 1).y) < 1);
}

TEST_CASE("In a plane, x points right and y up, and a droplet has its true area") {
    Image image = draw_plane(two_spheres({20, 40, 1}, {{{{7, 31, 0.5F}}, {{13, 8, 0.5F}}}}, 5), 0, 600);
    CHECK(image.width() == 300);
    const Blot blue = blot(image, 1);
    CHECK(blue.area == doctest::Approx(pi * 75 * 75).epsilon(0.04).scale(0));
    CHECK(std::hypot(blue.x - 105, blue.y - 135) < 1);
    CHECK(blot(image, -1).y == doctest::Approx(480).epsilon(0.01).scale(0));
}

TEST_CASE("In a plane, a solid is an even grey with no arrows, and needs no droplet") {
    const std::array size{60, 30, 1};
    const Scene scene{{}, {}, {size, 2, std::vector(2 * 60 * 30, 0.5F)}, channel(size)};
    Image image = draw_plane(scene, 1, 600);
    int grey = 0;
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 10; x < 590; ++x) {
            grey += image.at(x, y).red == from_hex(solid_grey).red ? 1 : 0;
        }
    }
    // All but the border and the edge, which take two rows each.
    CHECK(grey == 580 * (200 - 8));
}

TEST_CASE("In a box, a solid darkens what is behind it, and a droplet shows through") {
    const std::array size{60, 30, 16};
    Scene scene = two_spheres(size, {{{{15, 15, 5}}, {{45, 15, 5}}}}, 4.5F);
    Image bare = draw_box(scene, 1, 600);
    scene.solid = channel(size);
    Image walled = draw_box(scene, 1, 600);
    CHECK(blot(walled, 1).area == doctest::Approx(blot(bare, 1).area).epsilon(0.05).scale(0));
    const Point wall = Camera({{60, 30, 16}}, 1, 600).project({{30, 5, 16}});
    const auto red_at_wall = [&](Image& image) {
        return image.at(static_cast<int>(wall.x), static_cast<int>(wall.y)).red;
    };
    CHECK(red_at_wall(walled) < red_at_wall(bare) - 0.05F);
    Image empty = draw_box({{}, {}, {}, scene.solid}, 1, 600);
    CHECK(red_at_wall(empty) < red_at_wall(bare) - 0.05F);
}

TEST_CASE("A large grid is read with a stride, from the cells that the selection names") {
    const testing::ScratchFolder run;
    const auto code = [](const Vector& x) {
        return std::floor(x[0]) + 100 * std::floor(x[1]) + 1e4 * std::floor(x[2]);
    };
    testing::write_frame(run.path(), {23, 11, 17}, 1, {{"phi", code}});
    const Frame frame(frame_files(run.path()).at(0));
    for (const Selection& part : {frame.thinned(1e6), frame.thinned(200), frame.thinned_plane(4, 60)}) {
        const auto phi = frame.read<double>("phi", part);
        const auto last = [&](int a) { return 1.0 * part.first[a] + (part.count[a] - 1) * part.stride; };
        CHECK(phi.values.size() == phi.index(0, 0, part.count[2]));
        CHECK(phi.values.back() == code({last(0), last(1), last(2)}));
    }
    CHECK(frame.thinned(200).stride == 3);
    CHECK(frame.read<float>("velocity", frame.thinned(200)).empty());
}
