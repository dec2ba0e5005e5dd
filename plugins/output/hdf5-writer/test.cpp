#include "scratch_folder.hpp"

#include <meniscus/bench.hpp>
#include <storage/hdf5.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <sstream>

using namespace meniscus;

namespace {

/// Unequal sizes show a transposed axis. The first droplet lies across a periodic boundary.
constexpr const char* in_3d = R"(
    grid: {size: [3.7, 2.9, 2.3], cells: [37, 29, 23], origin: [-1, 2, 5]}
    droplets: [sphere: {center: [-0.87, 3.01, 6], radius: 0.6137}, sphere: {center: [1.2, 3.72, 6.3], radius: 0.5071}]
    stages:
      flow: {plugin: prescribed-velocity, velocity: [sin(2 * pi * x / 3.7), z, 2 * x]}
      fields: hdf5-writer)";

constexpr const char* in_2d = R"(
    grid: {size: [3.7, 2.9], cells: [37, 29], origin: [-1, 2]}
    droplets: [sphere: {center: [-0.87, 3.01], radius: 0.6137}, sphere: {center: [1.2, 3.72], radius: 0.5071}]
    stages:
      flow: {plugin: prescribed-velocity, velocity: [sin(2 * pi * x / 3.7), 0]}
      fields: hdf5-writer)";

double distance_to(const Vector& c, double radius, const Vector& x) {
    return std::hypot(std::remainder(x[0] - c[0], 3.7), std::remainder(x[1] - c[1], 2.9),
                      std::remainder(x[2] - c[2], 2.3)) -
           radius;
}

/// The mean of sin(k x) on two faces is sin(k x) cos(k h / 2) at the centre.
Vector centred_velocity(const Vector& x, int dimension) {
    const double k = 2 * std::numbers::pi / 3.7;
    return {std::sin(k * x[0]) * std::cos(k * 0.05), x[2], dimension == 3 ? 2 * x[0] : 0};
}

struct Writing {
    explicit Writing(const char* pipeline) : bench(pipeline) {}

    void write_frame() { bench.write(paths, {.fields = true}); }

    testing::ScratchFolder folder{Ranks::world()};
    Bench::Paths paths = [this](const std::string& name) { return folder.prepare(name); };
    Bench bench;
};

} // namespace

TEST_CASE("a frame holds the distance, the droplet's number and the centred velocity in [z][y][x] order") {
    for (const char* pipeline : {in_2d, in_3d}) {
        Writing run(pipeline);
        run.write_frame();
        const Grid& grid = run.bench.grid();
        const bool flat = grid.dimension() == 2;
        const storage::Hdf5Reader file(run.folder / "fields/000000.h5");
        CHECK(file.extents("phi") == (flat ? storage::Extents{29, 37} : storage::Extents{23, 29, 37}));
        CHECK(file.extents("velocity") == (flat ? storage::Extents{29, 37, 3} : storage::Extents{23, 29, 37, 3}));
        CHECK(file.attribute("format").at(0) == 1);
        CHECK(file.attribute("origin").at(1) == 2);
        CHECK(file.attribute("spacing").at(0) == grid.spacing());
        CHECK_FALSE(file.has("pressure"));

        const double band = file.attribute("band").at(0);
        const std::vector<double> phi = file.read("phi");
        const std::vector<double> droplet = file.read("droplet");
        const std::vector<double> velocity = file.read("velocity");
        double error = 0;
        std::size_t i = 0;
        for_each_in(grid.whole(), [&](const Cell& cell) {
            const Vector x = grid.center(cell);
            const double first = distance_to({-0.87, 3.01, flat ? 0.0 : 6.0}, 0.6137, x);
            const double second = distance_to({1.2, 3.72, flat ? 0.0 : 6.3}, 0.5071, x);
            error = std::max({error, std::abs(phi[i] - std::clamp(std::min(first, second), -band, band)),
                              std::abs(droplet[i] - (first < 0 ? 0 : (second < 0 ? 1 : -1)))});
            for (int axis = 0; axis < 3; ++axis) {
                error = std::max(error, std::abs(velocity[3 * i + axis] - centred_velocity(x, grid.dimension())[axis]));
            }
            ++i;
        });
        CHECK(error < 1e-12);
    }
}

TEST_CASE("the series grows by a frame at a time, as a 3D mesh one cell thick in 2D") {
    Writing run(in_2d);
    run.write_frame();
    run.bench.advance(0.0078125);
    run.write_frame();

    const std::string series = run.folder.read("fields.xdmf");
    CHECK(series.find(R"(Dimensions="2 30 38")") != std::string::npos);
    CHECK(series.find(">-0.05 0.05<") != std::string::npos);
    CHECK(series.find(R"(<Time Value="0.0078125"/>)") < series.find("fields/000001.h5:/velocity"));
    CHECK(storage::Hdf5Reader(run.folder / "fields/000001.h5").attribute("step").at(0) == 1);

    // Rewinding writes the whole file anew.
    run.bench.rewind(run.paths);
    CHECK(run.folder.read("fields.xdmf") == series);
}

TEST_CASE("the series lists the nodes along x, y and z, which viewers cannot take in another order") {
    Writing run(in_3d);
    run.write_frame();
    const std::string series = run.folder.read("fields.xdmf");
    CHECK(series.find(R"(TopologyType="3DRectMesh" Dimensions="24 30 38")") != std::string::npos);
    std::size_t at = series.find(R"(<Geometry GeometryType="VXVYVZ">)");
    REQUIRE(at != std::string::npos);
    for (const auto& [low, nodes] : {std::pair{-1.0, 38}, {2.0, 30}, {5.0, 24}}) {
        at = series.find("<DataItem Dimensions=\"" + std::to_string(nodes) + '"', at);
        REQUIRE(at != std::string::npos);
        std::istringstream numbers(series.substr(series.find('>', at) + 1));
        int node = 0;
        double error = 0;
        for (double x = 0; numbers >> x; ++node) {
            error = std::max(error, std::abs(x - (low + 0.1 * node)));
        }
        CHECK(node == nodes);
        CHECK(error < 1e-14);
    }
}
