#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;

TEST_CASE("a half disk comes to rest as the cap of its contact angle, on a side of the box and on a tilted solid") {
    for (const char* solids : {"solids=[]", "solids=[expression: y - 0.2 * x - 0.5]"}) {
        for (const double degrees : {60, 120}) {
            const std::string height = std::string(solids) == "solids=[]" ? "0" : "0.5";
            Bench bench(R"(
                extends: methods/viscous
                grid: {size: [4, 2.5], cells: [64, 40], origin: [-2, 0]}
                boundaries: {x: slip, y: no-slip}
                fluids:
                  ambient: {density: 1, viscosity: 0.1}
                  droplet: {density: 1, viscosity: 0.1}
                  surface_tension: 1
                stages: {wetting: linear-wetting})",
                        {solids, "walls.contact_angle=" + std::to_string(degrees),
                         "droplets=[sphere: {center: [0, " + height + "], radius: 1}]"});
            bench.run_until(20);
            const double angle = degrees * std::numbers::pi / 180;
            const double radius = std::sqrt(bench.measure("volume") / (angle - std::sin(angle) * std::cos(angle)));
            INFO(std::string(solids), " at ", degrees, " degrees");
            CHECK(std::abs(bench.measure_droplets("wetted_area").at(0) / (2 * radius * std::sin(angle)) - 1) < 0.04);
            CHECK(std::abs(bench.measure_droplets("area").at(0) / (2 * radius * angle) - 1) < 0.02);
        }
    }
}
