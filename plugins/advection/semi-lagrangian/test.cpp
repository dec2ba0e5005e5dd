#include "../transport_errors.hpp"

#include <doctest/doctest.h>

using namespace meniscus;

TEST_CASE("semi-lagrangian converges at fifth order at a fixed CFL number") {
    for (const int dimension : {2, 3}) {
        const int cells = dimension == 2 ? 64 : 32;
        const double order = std::log2(translation_error("semi-lagrangian", dimension, cells, cells / 16) /
                                       translation_error("semi-lagrangian", dimension, 2 * cells, cells / 8));
        MESSAGE(dimension, "D: order ", order);
        CHECK(order > 4.8);
    }
}

TEST_CASE("the trajectories are of second order in time") {
    const double order = std::log2(strain_error("semi-lagrangian", 4) / strain_error("semi-lagrangian", 8));
    CHECK(order == doctest::Approx(2).epsilon(0.05).scale(0));
}
