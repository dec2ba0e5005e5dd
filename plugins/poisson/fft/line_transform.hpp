/// The transform that makes the second difference along one axis diagonal.
#pragma once

#include <meniscus/box.hpp>

#include <fftw3.h>

#include <memory>
#include <vector>

namespace meniscus::fft {

/// Parallel lines of cells in memory. Either the cells of a line or the lines themselves lie next to one another.
struct Lines {
    double* data;
    Index along;  ///< From one cell of a line to the next.
    Index across; ///< From one line to the next.
    int count;
};

/// A real, orthonormal transform: to sines and cosines on a periodic line, and to cosines (DCT-II) between walls.
///
/// Only FFTW's complex kinds use vector instructions. So a few lines at a time are copied side by side into a tile that
/// stays in the first cache, where each two of them pass for the real and imaginary parts of one.
class LineTransform {
public:
    LineTransform(int length, bool periodic);

    /// Minus the second difference of a mode, over the mode.
    [[nodiscard]] double eigenvalue(int mode) const;

    void forward(const Lines& lines);
    void backward(const Lines& lines);

private:
    /// Modes k and n - k come from the same two complex coefficients, through this twiddle factor.
    struct Twiddle {
        double cosine;
        double sine;
    };
    using Tile = std::unique_ptr<double, decltype(&fftw_free)>;
    using Plan = std::unique_ptr<fftw_plan_s, decltype(&fftw_destroy_plan)>;

    void separate(double* modes, Index stride) const;
    void combine(const double* modes, Index stride) const;

    int length_;
    bool periodic_;
    std::vector<Index> cell_at_;        ///< Where each cell goes in `cells_`.
    std::vector<Index> coefficient_at_; ///< Where each complex coefficient is in `coefficients_`.
    std::vector<Index> mode_at_;        ///< Where each mode goes in `cells_`, which is free by then.
    std::vector<Twiddle> twiddles_;
    Tile cells_;
    Tile coefficients_;
    Plan forward_{nullptr, fftw_destroy_plan};
    Plan backward_{nullptr, fftw_destroy_plan};
};

} // namespace meniscus::fft
