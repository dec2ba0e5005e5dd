/// The default method against published results, on coarse forms of the shipped cases. Each bound is a little above
/// the error that the test prints. docs/validation has the same cases on finer grids.
#include <meniscus/bench.hpp>

#include <doctest/doctest.h>

#include <cmath>

using namespace meniscus;

namespace {

/// Runs to `end` with evenly spaced samples, from which the stages take their peaks and means.
void run_sampled(Bench& bench, double end, int samples) {
    for (int sample = 0; sample <= samples; ++sample) {
        bench.run_until(end * sample / samples);
        static_cast<void>(bench.measure());
    }
}

/// The magnitude of a metric's relative error, which is also printed with its sign.
double relative_error(Bench& bench, const std::string& metric, double published) {
    const double value = bench.measure(metric);
    const double error = value / published - 1;
    MESSAGE(metric, ": ", value, ", published ", published, ", relative error ", error);
    return std::abs(error);
}

} // namespace

// Hysing et al., Int. J. Numer. Meth. Fluids 60 (2009), test case 1: the results of MooNMD.
TEST_CASE("Hysing's first bubble has the benchmark's height, peak speed and least circularity") {
    Bench bench("extends: cases/hysing-1", {"parameters.n=64"});
    run_sampled(bench, 3, 60);
    CHECK(relative_error(bench, "height", 1.0817) < 1e-3);
    // The published value's four digits leave it uncertain by 2e-4.
    CHECK(relative_error(bench, "peak_speed", 0.2417) < 8e-4);
    CHECK(relative_error(bench, "least_circularity", 0.9013) < 1e-3);
}

// Prosperetti, Phys. Fluids 24 (1981): the initial-value problem, which the plugin wave-amplitude solves.
TEST_CASE("a capillary wave decays as in Prosperetti's solution") {
    const auto rms_error = [](const std::string& ratio) {
        Bench bench("extends: cases/capillary-wave", {"parameters.n=32", "parameters.ratio=" + ratio});
        run_sampled(bench, 10, 100);
        const double error = bench.measure("rms_amplitude_error");
        MESSAGE("density ratio ", ratio, ": rms error over the initial amplitude ", error);
        return error;
    };
    // The automatic projection takes FastP* for the first, and the variable-density solve for the second.
    CHECK(rms_error("10") < 8e-3);
    CHECK(rms_error("1000") < 2.8e-3);
}

// Ge, Loiseau, Tammisola and Brandt, J. Comput. Phys. 353 (2018), "Approaching drops", at p_os = 40. The gaps are those
// of the authors' code, GeZhouyang/ICLS-release at 5862fd7. The grid is theirs too: on a coarser one the micelle
// radius is under two cells, and the droplets hardly attract.
TEST_CASE("depletion closes the gap in a doublet at the rate of Ge et al.") {
    constexpr double micelle_radius = 1.0 / 16;
    Bench bench("extends: cases/doublet");
    double time = 0;
    for (const double published : {0.81, 0.60, 0.37, 0.18, 0.09}) {
        time += 0.05;
        bench.run_until(time);
        const double gap = bench.measure("min_gap") / micelle_radius;
        MESSAGE("t = ", time, ": gap over r_s ", gap, ", the authors' ", published);
        // The measured gap drifts up between reinitializations, so its error depends on when the last one fell.
        CHECK(std::abs(gap - published) < 0.08);
    }
}

// The diagram of Grace (1973) at M = 0.1 and Eo = 10, as Ge et al., J. Comput. Phys. 353 (2018), quote it.
TEST_CASE("an ellipsoidal bubble rises at the Reynolds number of Grace's diagram, and keeps its volume") {
    Bench bench("extends: cases/grace-bubble-quarter", {"parameters={n: 16, M: 0.1, Eo: 10}"});
    run_sampled(bench, 5, 100);
    CHECK(relative_error(bench, "reynolds", 4.6) < 0.05);

    const double volume_error = bench.measure("worst_volume_error");
    MESSAGE("worst volume error ", volume_error);
    CHECK(volume_error < 9e-5);
    // Samples that all fell on corrections would show round-off.
    CHECK(volume_error > 1e-11);
}
