#include "../shape_bench.hpp"

using namespace meniscus;
using namespace meniscus::shapes;

TEST_CASE("the level is the distance from the box, in 2D and 3D") {
    const ShapeBench solid(cubic_grid, "plugin: box, low: [1, 0.5, 2], high: [3, 1.5, 2.6]");
    CHECK(solid.error([](const Vector& x) { return exact_box(x, {1, 0.5, 2}, {3, 1.5, 2.6}); }) < 1e-12);
    CHECK(solid.corners() == std::array<Vector, 2>{{{1, 0.5, 2}, {3, 1.5, 2.6}}});
    const ShapeBench flat(square_grid, "plugin: box, low: [1, 0.5], high: [3, 1.5]");
    CHECK(flat.error([](const Vector& x) { return exact_box(x, {1, 0.5, 0}, {3, 1.5, 0}, 2); }) < 1e-12);
}

TEST_CASE("a box with no inside is refused") {
    check_refusal(square_grid, "plugin: box, low: [1, 2], high: [3, 1]", "along y they are 1 and 2");
}
