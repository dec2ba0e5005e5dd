#include "line_transform.hpp"

#include "tile.hpp"

#include <meniscus/error.hpp>
#include <meniscus/loops.hpp>

#include <cmath>
#include <numbers>

namespace meniscus::fft {

namespace {

/// A transform whose length is the product of two coprime factors is a two-dimensional one of the same numbers in
/// another order, with no twiddle factors (Good and Thomas). The order costs nothing here, and FFTW's estimated plans
/// are much better for the factors than for their product.
struct Factors {
    explicit Factors(int length) : even(length & -length), odd(length / even) {}

    int even;
    int odd;
};

/// Plans are estimated, since measured ones differ from run to run in their round-off.
fftw_plan plan_tile(const Factors& factors, double* from, double* to, int sign) {
    constexpr int row = tile_width / 2;
    const std::array<fftw_iodim, 2> axes{
        {{factors.odd, factors.even * row, factors.even * row}, {factors.even, row, row}}};
    const fftw_iodim pairs{row, 1, 1};
    fftw_plan plan = fftw_plan_guru_dft(2, axes.data(), 1, &pairs, reinterpret_cast<fftw_complex*>(from),
                                        reinterpret_cast<fftw_complex*>(to), sign, FFTW_ESTIMATE | FFTW_DESTROY_INPUT);
    if (plan == nullptr) {
        throw RunError("FFTW cannot plan a transform of length " + std::to_string(factors.even * factors.odd));
    }
    return plan;
}

Lines tile_of(const Lines& lines, int first) {
    return {lines.data + first * lines.across, lines.along, lines.across, std::min(tile_width, lines.count - first)};
}

/// Whether lines are laid out like a tile, but for the distance between the rows.
bool side_by_side(const Lines& lines) {
    return lines.across == 1 && lines.count == tile_width;
}

void scale_row(const double* from, double factor, double* to) {
    for (int line = 0; line < tile_width; line += 4) {
        quad(to + line) = factor * quad(from + line);
    }
}

} // namespace

LineTransform::LineTransform(int length, bool periodic)
    : length_(length), periodic_(periodic), cell_at_(length), coefficient_at_(length), mode_at_(length),
      cells_(fftw_alloc_real(Index{length} * tile_width), fftw_free),
      coefficients_(fftw_alloc_real(Index{length} * tile_width), fftw_free) {
    const Factors factors(length);
    for (Index i = 0; i < length; ++i) {
        const Index position = (i / factors.even * factors.even + i % factors.even * factors.odd) % length;
        // A cosine transform is a Fourier transform of the even cells and then the odd ones backwards (Makhoul, 1980).
        const Index folded = 2 * position < length ? 2 * position : 2 * (length - position) - 1;
        cell_at_[periodic ? position : folded] = i * tile_width;
        coefficient_at_[i] = (i % factors.odd * factors.even + i % factors.even) * tile_width;
        mode_at_[i] = i * tile_width;
    }
    const double scale = 1 / std::sqrt(2.0 * length);
    for (int k = 0; 2 * k < length; ++k) {
        const double angle = periodic ? 0 : std::numbers::pi * k / (2.0 * length);
        twiddles_.push_back({scale * std::cos(angle), scale * std::sin(angle)});
    }
    forward_.reset(plan_tile(factors, cells_.get(), coefficients_.get(), FFTW_FORWARD));
    backward_.reset(plan_tile(factors, coefficients_.get(), cells_.get(), FFTW_BACKWARD));
}

double LineTransform::eigenvalue(int mode) const {
    const double half_waves = periodic_ ? 2 * std::min(mode, length_ - mode) : mode;
    const double root = 2 * std::sin(std::numbers::pi * half_waves / (2.0 * length_));
    return root * root;
}

// The coefficients Z of a + i b give those of a and b as 2 A(k) = Z(k) + conj Z(n - k) and
// 2 i B(k) = Z(k) - conj Z(n - k). Modes k and n - k are the real part and minus the imaginary part of
// exp(-i angle) A(k).
inline void LineTransform::separate(double* modes, Index stride) const {
    const Index n = length_;
    const double* const z = coefficients_.get();
    const Index* const at = coefficient_at_.data();
    const Twiddle* const twiddles = twiddles_.data();
    for (Index k = 1; 2 * k < n; ++k) {
        const auto [cosine, sine] = twiddles[k];
        const double* const low = z + at[k];
        const double* const high = z + at[n - k];
        for (int line = 0; line < tile_width; line += 4) {
            const Quad real = quad(low + line) + quad(high + line);
            const Quad difference = quad(low + line) - quad(high + line);
            Quad imaginary{};
            shuffle<1, 4, 3, 6>(difference, -difference, imaginary);
            quad(modes + k * stride + line) = cosine * real + sine * imaginary;
            quad(modes + (n - k) * stride + line) = sine * real - cosine * imaginary;
        }
    }
    for (Index k = 0; k < n; k += n % 2 == 0 ? n / 2 : n) {
        scale_row(z + at[k], std::numbers::sqrt2 * twiddles[0].cosine, modes + k * stride);
    }
}

// The transpose of `separate`.
inline void LineTransform::combine(const double* modes, Index stride) const {
    const Index n = length_;
    double* const z = coefficients_.get();
    const Index* const at = coefficient_at_.data();
    const Twiddle* const twiddles = twiddles_.data();
    for (Index k = 1; 2 * k < n; ++k) {
        const auto [cosine, sine] = twiddles[k];
        double* const low = z + at[k];
        double* const high = z + at[n - k];
        for (int line = 0; line < tile_width; line += 4) {
            const Quad first = quad(modes + k * stride + line);
            const Quad second = quad(modes + (n - k) * stride + line);
            const Quad real = cosine * first + sine * second;
            const Quad imaginary = sine * first - cosine * second;
            Quad difference{};
            shuffle<5, 0, 7, 2>(imaginary, -imaginary, difference);
            quad(low + line) = real + difference;
            quad(high + line) = real - difference;
        }
    }
    for (Index k = 0; k < n; k += n % 2 == 0 ? n / 2 : n) {
        scale_row(modes + k * stride, std::numbers::sqrt2 * twiddles[0].cosine, z + at[k]);
    }
}

void LineTransform::forward(const Lines& lines) {
    vectorized([this, lines] {
        for (int first = 0; first < lines.count; first += tile_width) {
            const Lines tile = tile_of(lines, first);
            copy<Copy::into_tile>(tile, cells_.get(), cell_at_);
            fftw_execute(forward_.get());
            if (side_by_side(tile)) {
                separate(tile.data, tile.along);
            } else {
                separate(cells_.get(), tile_width);
                copy<Copy::out_of_tile>(tile, cells_.get(), mode_at_);
            }
        }
    });
}

void LineTransform::backward(const Lines& lines) {
    vectorized([this, lines] {
        for (int first = 0; first < lines.count; first += tile_width) {
            const Lines tile = tile_of(lines, first);
            if (side_by_side(tile)) {
                combine(tile.data, tile.along);
            } else {
                copy<Copy::into_tile>(tile, cells_.get(), mode_at_);
                combine(cells_.get(), tile_width);
            }
            fftw_execute(backward_.get());
            copy<Copy::out_of_tile>(tile, cells_.get(), cell_at_);
        }
    });
}

} // namespace meniscus::fft
