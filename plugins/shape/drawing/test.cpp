#include "../shape_bench.hpp"
#include "contains.hpp"
#include "scratch_folder.hpp"

#include <fmt/format.h>

#include <numbers>

using namespace meniscus;
using namespace meniscus::shapes;
using doctest::Approx;

namespace {

/// In cells: the sag of a chord.
constexpr double sag = 5.1e-4;

std::string line(double x, double y, double to_x, double to_y) {
    return fmt::format("0 LINE 10 {} 20 {} 11 {} 21 {} ", x, y, to_x, to_y);
}

std::string circle(double x, double y, double radius) {
    return fmt::format("0 CIRCLE 10 {} 20 {} 40 {} ", x, y, radius);
}

std::string rectangle(double left, double bottom, double right, double top) {
    return fmt::format("0 LWPOLYLINE 90 4 70 1 10 {0} 20 {1} 10 {2} 20 {1} 10 {2} 20 {3} 10 {0} 20 {3} ", left, bottom,
                       right, top);
}

double slab(const Vector& x) {
    return exact_box(x, {1, 1, 0}, {3, 2, 0}, 2);
}

double disc(const Vector& x, double center_x, double center_y, double radius) {
    return std::hypot(x[0] - center_x, x[1] - center_y) - radius;
}

struct DrawingFolder : testing::ScratchFolder {
    /// Each blank becomes a line end.
    [[nodiscard]] std::string keys(const std::string& entities, const std::string& blocks = "") const {
        std::string text;
        for (const char c :
             "0 SECTION 2 BLOCKS " + blocks + "0 ENDSEC 0 SECTION 2 ENTITIES " + entities + "0 ENDSEC 0 EOF") {
            text += c == ' ' ? std::string("\r\n") : std::string(1, c);
        }
        write("chip.dxf", text);
        return "plugin: drawing, file: '" + (path() / "chip.dxf").string() + "'";
    }
    [[nodiscard]] double error(const std::string& entities, const Bench::ScalarFormula& exact) const {
        return ShapeBench(square_grid, keys(entities)).error(exact);
    }
};

} // namespace

TEST_CASE_FIXTURE(DrawingFolder, "a slot is the same from bulges, from lines and arcs, and from mirrored arcs") {
    const auto slot = [](const Vector& x) { return disc(x, std::clamp(x[0], 1.0, 3.0), 2, 0.5); };
    const std::string sides = line(1, 1.5, 3, 1.5) + line(1, 2.5, 3.0001, 2.5) + line(3, 1.5, 1, 1.5);
    const std::string left = "0 ARC 10 1 20 2 40 0.5 50 90 51 270 ";
    CHECK(error(sides + left + "0 ARC 10 3 20 2 40 0.5 50 270 51 90 ", slot) < sag);
    CHECK(error(sides + left + "0 ARC 10 -3 20 2 40 0.5 50 90 51 270 230 -1 ", slot) < sag);
    CHECK(error("0 LWPOLYLINE 90 2000000000 42 1 70 1 10 1 20 1.5 10 3 20 1.5 42 1 10 3 20 2.5 10 1 20 2.5 42 1 ",
                slot) < sag);
    CHECK(error("0 POLYLINE 70 1 0 VERTEX 10 1 20 2.5 0 VERTEX 10 3 20 2.5 42 -1 0 VERTEX 10 3 20 1.5 "
                "0 VERTEX 10 1 20 1.5 42 -1 0 SEQEND 0 TEXT 1 inlet ",
                slot) < sag);
}

TEST_CASE_FIXTURE(DrawingFolder, "outlines that abut, overlap, repeat or share a line give their union") {
    CHECK(error(rectangle(1, 1, 2, 2) + rectangle(2.00001, 1, 3, 2), slab) < 1e-3);
    CHECK(error(rectangle(1, 1, 2.5, 2) + rectangle(2, 1, 3, 1.5) + rectangle(2, 1.5, 3, 2), slab) < 1e-12);
    CHECK(error(rectangle(1, 1, 3, 2) + rectangle(1, 1, 3, 2) + rectangle(1.5, 1, 2, 2), slab) < 1e-12);
    CHECK(error(line(1, 1, 2, 1) + line(2, 1, 3, 1) + line(3, 1, 3, 2) + line(2, 2, 3, 2) + line(2, 2, 1, 2) +
                    line(1, 1, 1, 2) + line(2, 1, 2, 2),
                slab) < 1e-12);
    const ShapeBench lens(square_grid, keys(circle(1.4, 2, 1) + circle(2.6, 2, 1)));
    CHECK(lens.level({2, 2, 0}) == Approx(-0.8).epsilon(1e-4));
}

TEST_CASE_FIXTURE(DrawingFolder, "an outline within another is a hole, and one within that an island") {
    CHECK(error(circle(2, 2, 0.5) + circle(2, 2, 1.5) + circle(2, 2, 1), [](const Vector& x) {
              return std::min(disc(x, 2, 2, 0.5), std::abs(disc(x, 2, 2, 1.25)) - 0.25);
          }) < sag);
}

TEST_CASE_FIXTURE(DrawingFolder, "paper space counts only where the model is empty") {
    CHECK(error(rectangle(1, 1, 3, 2) + rectangle(0, 0, 4, 4) + "67 1 ", slab) < 1e-12);
    CHECK(error(rectangle(1, 1, 3, 2) + "67 1 ", slab) < 1e-12);
}

TEST_CASE_FIXTURE(DrawingFolder, "a rational spline and an ellipse can each be a circle") {
    const auto exact = [](const Vector& x) { return disc(x, 2, 2, 1); };
    const std::string upper = "0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 10 3 20 2 41 1 10 3 20 3 41 "
                              "0.70710678 10 2 20 3 41 1 10 1 20 3 41 0.70710678 10 1 20 2 41 1 ";
    CHECK(error(upper + "0 ELLIPSE 10 2 20 2 11 1 21 0 40 1 41 0 42 3.14159265 230 -1 ", exact) < sag);
    const ShapeBench oval(square_grid, keys("0 ELLIPSE 10 2 20 2 11 0 21 1.5 40 0.5 41 0 42 6.283185307179586 "));
    CHECK(oval.level({2, 2, 0}) == Approx(-0.75).epsilon(1e-4));
    CHECK(oval.level({2, 4, 0}) == Approx(0.5).epsilon(1e-4));
}

TEST_CASE_FIXTURE(DrawingFolder, "an array of blocks is turned and scaled, and takes the layer of its insert") {
    const std::string post = "0 BLOCK 2 Post 10 5 20 5 " + circle(5.1, 5, 0.1) + "0 ENDBLK ";
    const std::string array = "0 INSERT 8 Posts 2 POST 10 3 20 1 41 2 42 2 50 90 70 3 71 2 44 1 45 1.5 ";
    const ShapeBench posts(square_grid, keys(array + line(0, 0, 1, 1) + "8 Notes ", post) + ", layer: posts");
    CHECK(posts.error([](const Vector& x) {
        return disc(x, x[0] < 2.25 ? 1.5 : 3, std::clamp(std::round(x[1] - 0.2), 1.0, 3.0) + 0.2, 0.2);
    }) < sag);
    check_refusal(square_grid, keys(array + line(0, 0, 1, 1) + "8 Notes ", post) + ", layer: post",
                  "its layers: 'NOTES', 'POSTS'");
    check_refusal(square_grid, keys("0 INSERT 2 A ", "0 BLOCK 2 A 0 INSERT 2 A 0 ENDBLK "), "holds itself");
}

TEST_CASE_FIXTURE(DrawingFolder, "it is scaled, moved and extruded, and is a droplet along a periodic axis") {
    const ShapeBench layer(cubic_grid,
                           keys(rectangle(0, 0, 2000, 1000)) + ", scale: 1e-3, offset: [1, 1, 0], z: [1, 3]");
    CHECK(layer.error([](const Vector& x) { return exact_box(x, {1, 1, 1}, {3, 2, 3}); }) < 1e-12);
    const std::string file = keys(circle(12, 12, 7)).substr(std::string("plugin: drawing,").size());
    Bench bench("grid: {size: [24e-6, 24e-6, 8e-6], cells: [24, 24, 8]}\nstages: {statistics: droplet-statistics}\n"
                "droplets: [drawing: {scale: 1e-6," +
                file + "}]");
    CHECK(bench.measure_droplets("volume").at(0) == Approx(std::numbers::pi * 49 * 8e-18).epsilon(0.01).scale(0));
}

TEST_CASE_FIXTURE(DrawingFolder, "nothing that could be part of the shape is dropped in silence") {
    const std::string box = rectangle(1, 1, 3, 2);
    check_refusal(square_grid, keys(line(1, 1, 3, 1) + line(3, 1, 3, 2) + line(3, 2, 1, 1.25)),
                  "a gap of 0.25 between (1, 1) and (1, 1.25)");
    check_refusal(square_grid, keys(box + "0 REGION 8 Fluid "), "the 'REGION' on the layer 'FLUID'");
    check_refusal(square_grid, keys(box + "0 SPLINE 71 3 11 0 21 0 "), "no control points");
    check_refusal(square_grid, keys(box + "0 CIRCLE 40 one "), "'one' in its group 40");
    check_refusal(square_grid, keys(circle(2, 2, 1) + "210 1 "), "does not lie in the x-y plane");
    check_refusal(square_grid, keys(rectangle(0, 0, 3000, 1000)), "try 'scale: 0.001'");
    CHECK(testing::contains(ShapeBench(square_grid, keys(box + "0 HATCH ")).warnings().at(0), "HATCH"));
    const std::string whole = keys(box);
    write("chip.dxf", read("chip.dxf").substr(0, read("chip.dxf").rfind("20")));
    check_refusal(square_grid, whole, "chip.dxf: it is cut short");
}
