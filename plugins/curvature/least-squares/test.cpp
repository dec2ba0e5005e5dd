#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>
#include <numbers>

using namespace meniscus;
using doctest::Approx;
using std::numbers::pi;

namespace {

const std::string circle = R"(
    parameters: {n: 32}
    grid: {size: [1, 1], cells: [n, n]}
    droplets: [sphere: {center: [0.5, 0.5], radius: 0.25}]
    stages:
      curvature: {plugin: least-squares, interface: published}
      error: {plugin: curvature-error, radius: 0.25})";

const std::vector<std::string> sphere{"grid={size: [1, 1, 1], cells: [n, n, n]}",
                                      "droplets=[sphere: {center: [0.5, 0.5, 0.5], radius: 0.25}]"};

double error(int cells, std::vector<std::string> overrides = {}) {
    overrides.push_back("parameters.n=" + std::to_string(cells));
    return Bench(circle, overrides).measure("curvature_error");
}

} // namespace

TEST_CASE("the errors are those in the curvature table of Ge et al. (2018), within 2%") {
    CHECK(error(32) / 1.144e-2 == Approx(1).epsilon(0.01).scale(0));
    CHECK(error(64) / 2.904e-3 == Approx(1).epsilon(0.01).scale(0));
    CHECK(error(32, sphere) / 1.527e-2 == Approx(1).epsilon(0.01).scale(0));
    CHECK(error(64, sphere) / 3.888e-3 == Approx(1).epsilon(0.01).scale(0));
}

TEST_CASE("smoothing keeps the second order") {
    for (auto overrides : {std::vector<std::string>{}, sphere}) {
        overrides.emplace_back("stages.curvature.smoothing=true");
        CHECK(std::log2(error(24, overrides) / error(48, overrides)) > 1.85);
    }
}

TEST_CASE("smoothing damps the noise of a rough level set") {
    const auto noise = [](const std::string& smoothing) {
        Bench bench(circle, {"stages.curvature.smoothing=" + smoothing});
        bench.fill(fields::level_set, [](int, const Vector& x) {
            return std::hypot(x[0] - 0.5, x[1] - 0.5) - 0.25 +
                   1e-3 * std::sin(32 * pi * x[0]) * std::sin(32 * pi * x[1]);
        });
        return bench.measure("curvature_rms_error");
    };
    CHECK(noise("true") < 0.9 * noise("false"));
}
