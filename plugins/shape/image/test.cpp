#include "../shape_bench.hpp"
#include "scratch_folder.hpp"

#include <png.h>

#include <numbers>

using namespace meniscus;
using namespace meniscus::shapes;
using doctest::Approx;

namespace {

struct ImageFolder : testing::ScratchFolder {
    /// A picture of the box from 0 to 4, with each pixel the mean of `samples` squared values of `darkness`.
    [[nodiscard]] std::string draw(int width, int height, const Bench::ScalarFormula& darkness, int samples = 1,
                                   png_uint_32 format = PNG_FORMAT_GRAY) const {
        std::vector<png_byte> bytes;
        std::vector<png_uint_16> words;
        for_each_in(Box{{}, {width, height, 1}}, [&](const Cell& pixel) {
            double mean = 0;
            for_each_in(Box{{}, {samples, samples, 1}}, [&](const Cell& at) {
                const Vector x{4 * (pixel[0] + (at[0] + 0.5) / samples) / width,
                               4 - 4 * (pixel[1] + (at[1] + 0.5) / samples) / height, 0};
                mean += darkness(x) / (samples * samples);
            });
            const auto dark = static_cast<png_byte>(std::lround(255 * mean));
            words.push_back(static_cast<png_uint_16>(257 * (255 - dark)));
            if (format == PNG_FORMAT_RGBA) {
                bytes.insert(bytes.end(), {0, 0, 0, dark});
            } else {
                bytes.push_back(255 - dark);
            }
        });
        png_image image{};
        image.version = PNG_IMAGE_VERSION;
        image.width = width;
        image.height = height;
        image.format = format;
        const void* data = format == PNG_FORMAT_LINEAR_Y ? static_cast<const void*>(words.data()) : bytes.data();
        REQUIRE(png_image_write_to_file(&image, prepare("mask.png").c_str(), 0, data, 0, nullptr) != 0);
        return "file: '" + (path() / "mask.png").string() + "'";
    }
};

Bench::ScalarFormula dark_in(const Bench::ScalarFormula& level) {
    return [level](const Vector& x) { return level(x) < 0 ? 1.0 : 0.0; };
}

double disc(const Vector& x) {
    return std::hypot(x[0] - 2.1, x[1] - 1.7) - 1.2;
}

} // namespace

TEST_CASE_FIXTURE(ImageFolder, "a rectangle of whole pixels is that rectangle, corners and all, even one pixel high") {
    const auto slot = [](const Vector& x) { return exact_box(x, {0.5, 2.5, 0}, {3, 3, 0}, 2); };
    for (const int height : {8, 40}) {
        CHECK(ShapeBench(square_grid, "plugin: image, " + draw(16, height, dark_in(slot))).error(slot) < 1e-12);
    }
    const ShapeBench layer(cubic_grid, "plugin: image, z: [1, 2], " + draw(16, 16, dark_in(slot)));
    CHECK(layer.error([](const Vector& x) { return exact_box(x, {0.5, 2.5, 1}, {3, 3, 2}); }) < 1e-12);
    CHECK(layer.corners() == std::array<Vector, 2>{{{0.5, 2.5, 1}, {3, 3, 2}}});
}

TEST_CASE_FIXTURE(ImageFolder, "what reaches the edge goes on beyond it, and may have holes") {
    const auto channel = [](const Vector& x) {
        return std::max(std::abs(x[1] - 1.5) - 1, -exact_box(x, {2, 1, 0}, {3, 1.5, 0}, 2));
    };
    const ShapeBench bench(square_grid, "plugin: image, " + draw(32, 32, dark_in(channel)));
    CHECK(bench.error(channel) < 1e-12);
    CHECK(bench.level({-3, 1.5, 0}) == Approx(-1));
    CHECK(bench.corners()[0][0] == -endless);
    CHECK(ShapeBench(square_grid, "plugin: image, " + draw(1, 1, [](const Vector&) { return 1; })).level({}) < -4);
}

TEST_CASE_FIXTURE(ImageFolder, "across a periodic boundary it goes on at the opposite edge") {
    const auto cut = [](const Vector& x) {
        return exact_box({std::remainder(x[0] - 0.25, 4), x[1], 0}, {-0.75, 1, 0}, {0.75, 3, 0}, 2);
    };
    CHECK(
        ShapeBench("grid: {size: [4, 4], cells: [16, 16]}", "plugin: image, " + draw(32, 32, dark_in(cut))).error(cut) <
        1e-12);
}

TEST_CASE_FIXTURE(ImageFolder, "shades place the outline within a small part of a pixel, in any format") {
    for (const png_uint_32 format : {0U, PNG_FORMAT_RGBA, PNG_FORMAT_LINEAR_Y}) {
        CHECK(ShapeBench(square_grid, "plugin: image, " + draw(32, 32, dark_in(disc), 16, format)).error(disc) < 0.04);
    }
    const auto blurred = [](const Vector& x) { return 0.5 - 0.5 * std::tanh(disc(x) / 0.4); };
    CHECK(ShapeBench(square_grid, "plugin: image, " + draw(32, 32, blurred)).error(disc) < 0.04);
}

TEST_CASE_FIXTURE(ImageFolder, "it is a droplet, also where it is endless along periodic axes") {
    const auto volume = [](const std::string& file) {
        return Bench("grid: {size: [4, 4, 1], cells: [32, 32, 8]}\nstages: {statistics: droplet-statistics}\n"
                     "droplets: [image: {" +
                     file + "}]")
            .measure_droplets("volume")
            .at(0);
    };
    CHECK(volume(draw(64, 64, dark_in(disc), 4)) == Approx(std::numbers::pi * 1.2 * 1.2).epsilon(0.005));
    CHECK(volume(draw(8, 8, dark_in([](const Vector& x) { return std::abs(x[1] - 2) - 1; }))) ==
          Approx(8).epsilon(0.005));
}

TEST_CASE_FIXTURE(ImageFolder, "a blank, broken or foreign file is refused with its cause") {
    const std::string keys = "plugin: image, " + draw(8, 8, [](const Vector&) { return 0.4; });
    check_refusal(square_grid, keys, "darkest pixel is 40% black");
    check_refusal(cubic_grid, keys + ", z: [50, 100]", "outside the box");
    write("mask.png", read("mask.png").substr(0, 50));
    check_refusal(square_grid, keys, "mask.png: the PNG file is damaged: it is cut short");
    write("mask.png", "\xFF\xD8\xFF");
    check_refusal(square_grid, keys, "JPEG");
}
