#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

TEST_CASE("with the default method a droplet in a uniform stream leaves it uniform") {
    Bench bench("extends: cases/carried-droplet");
    const auto stream = [](const Vector&) { return Vector{0.4 * std::cos(0.44), 0.4 * std::sin(0.44), 0}; };
    for (int cells = 1; cells <= 12; ++cells) {
        bench.run_until(cells / 0.4);
        CHECK(bench.error(fields::velocity, stream) < 0.4 * 2e-3);
    }
}
