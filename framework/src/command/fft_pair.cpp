#include "command/fft_pair.hpp"

#include "core/stopwatch.hpp"

#include <fftw3.h>

#include <limits>
#include <memory>

namespace meniscus {

std::optional<double> time_fft_pair(const Problem& problem) {
    constexpr Index most_cells = Index{1} << 26;
    constexpr int repeats = 20;
    const Cell& n = problem.cells;
    const Index cells = Box{{}, n}.cells();
    if (cells > most_cells) {
        return std::nullopt;
    }

    const std::unique_ptr<double, decltype(&fftw_free)> values(fftw_alloc_real(cells), fftw_free);
    const std::unique_ptr<fftw_complex, decltype(&fftw_free)> modes(fftw_alloc_complex(cells / n[0] * (n[0] / 2 + 1)),
                                                                    fftw_free);
    if (!values || !modes) {
        throw std::bad_alloc();
    }
    using Plan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;
    const Plan forward(fftw_plan_dft_r2c_3d(n[2], n[1], n[0], values.get(), modes.get(), FFTW_MEASURE),
                       fftw_destroy_plan);
    const Plan backward(fftw_plan_dft_c2r_3d(n[2], n[1], n[0], modes.get(), values.get(), FFTW_MEASURE),
                        fftw_destroy_plan);
    // FFTW would use what it has measured for a solver's estimated plans too.
    fftw_forget_wisdom();

    std::fill_n(values.get(), cells, 1.0);
    double best = std::numeric_limits<double>::infinity();
    for (int repeat = 0; repeat < repeats; ++repeat) {
        const Stopwatch watch;
        fftw_execute(forward.get());
        fftw_execute(backward.get());
        best = std::min(best, watch.seconds());
    }
    return best;
}

} // namespace meniscus
