/// What the rest of the axis, and its images beyond the box, add at the ends of each rank's part of a line.
#pragma once

#include <meniscus/box.hpp>

#include <span>
#include <vector>

namespace meniscus::fft {

/// Calls `body(i)` for 0 <= i < count.
template <class Count, class Body>
void for_each_mode(Count count, Body body) {
#pragma omp simd
    for (Index i = 0; i < Index{count}; ++i) {
        body(i);
    }
}

/// Powers of r below this change no sum. Dropping them also keeps denormal numbers out.
inline constexpr double negligible = 1e-17;

/// Turns the moments of each rank's part into the values that start its recursions; Tridiagonal has the notation.
///
/// At a cut between two layers, B and A are the sums of r^j f[j] over all that lies below and above it, images too,
/// with j counted from the cut. A part of n layers whose moments are L (from its low end) and H (from its high end)
/// passes them on as
///
///     B at its high end = H + r^n B at its low end,       A at its low end = L + r^n A at its high end,
///
/// and its recursions start from
///
///     g[-1] = B at its low end,       x[n] = -r / (1 - r^2) (A + r B) at its high end.
class EndValues {
public:
    EndValues() = default;

    /// For the modes of some ratios r, on an axis that is cut at `cuts`.
    EndValues(std::span<const double> ratios, const std::vector<int>& cuts, bool periodic)
        : ranks_(std::ssize(cuts) - 1), modes_(std::ssize(ratios)), periodic_(periodic),
          ratio_(ratios.begin(), ratios.end()), below_(ratios.size()), above_(ratios.size()) {
        for (Index rank = 0; rank < ranks_; ++rank) {
            for (const double r : ratios) {
                decay_.push_back(power(r, cuts[rank + 1] - cuts[rank]));
            }
        }
        const double period = (periodic ? 1.0 : 2.0) * cuts.back();
        for (const double r : ratios) {
            whole_decay_.push_back(power(r, cuts.back()));
            images_.push_back(r == 0 ? 1 : -1 / std::expm1(period * std::log(r)));
            green_.push_back(-r / ((1 - r) * (1 + r)));
        }
    }

    /// `ends` holds, rank by rank, L and then H of all modes. For `count` modes from `first` on, they give way to
    /// g[-1] and x[n].
    void close(double* ends, Index first, Index count) {
        const Modes modes{ends + first, first, count};
        sum_over_box(modes);
        add_images(modes);
        pass_upwards(modes);
        pass_downwards(modes);
    }

private:
    struct Modes {
        double* ends;
        Index first;
        Index count;
    };

    /// One rank's numbers for those modes.
    struct Part {
        double* low;
        double* high;
        const double* decay;
    };

    static double power(double ratio, int exponent) {
        const double value = std::pow(ratio, exponent);
        return value < negligible ? 0 : value;
    }

    [[nodiscard]] Part part(const Modes& modes, Index rank) const {
        double* const low = modes.ends + 2 * rank * modes_;
        return {low, low + modes_, &decay_[rank * modes_ + modes.first]};
    }

    /// Leaves the box's own moments: H in B, and L in A.
    void sum_over_box(const Modes& modes) {
        double* const B = below_.data();
        double* const A = above_.data();
        for_each_mode(modes.count, [=](Index i) { B[i] = A[i] = 0; });
        for (Index rank = 0; rank < ranks_; ++rank) {
            for_each_mode(modes.count, [=, up = part(modes, rank), down = part(modes, ranks_ - 1 - rank)](Index i) {
                B[i] = up.high[i] + up.decay[i] * B[i];
                A[i] = down.low[i] + down.decay[i] * A[i];
            });
        }
    }

    /// Leaves B at the box's low end and A at its high end. With N layers in the box, the images sum to
    ///
    ///     periodic:   B = H / (1 - r^N),                   A = L / (1 - r^N),
    ///     Neumann:    B = (L + r^N H) / (1 - r^(2 N)),     A = (H + r^N L) / (1 - r^(2 N)).
    void add_images(const Modes& modes) {
        for_each_mode(modes.count, [B = below_.data(), A = above_.data(), periodic = periodic_,
                                    whole = &whole_decay_[modes.first], images = &images_[modes.first]](Index i) {
            const double high = B[i];
            const double low = A[i];
            const double mirrored_low = low + whole[i] * high;
            const double mirrored_high = high + whole[i] * low;
            B[i] = images[i] * (periodic ? high : mirrored_low);
            A[i] = images[i] * (periodic ? low : mirrored_high);
        });
    }

    /// Each part's H gives way to B at its low end. Leaves B at the box's high end.
    void pass_upwards(const Modes& modes) {
        for (Index rank = 0; rank < ranks_; ++rank) {
            for_each_mode(modes.count, [B = below_.data(), own = part(modes, rank)](Index i) {
                const double at_low_end = B[i];
                B[i] = own.high[i] + own.decay[i] * at_low_end;
                own.high[i] = at_low_end;
            });
        }
    }

    /// Each part gets g[-1] and x[n].
    void pass_downwards(const Modes& modes) {
        for (Index rank = ranks_ - 1; rank >= 0; --rank) {
            for_each_mode(modes.count, [B = below_.data(), A = above_.data(), own = part(modes, rank),
                                        r = &ratio_[modes.first], green = &green_[modes.first]](Index i) {
                const double beyond = green[i] * (A[i] + r[i] * B[i]);
                A[i] = own.low[i] + own.decay[i] * A[i];
                B[i] = own.high[i];
                own.low[i] = B[i];
                own.high[i] = beyond;
            });
        }
    }

    Index ranks_ = 0;
    Index modes_ = 0;
    bool periodic_ = false;
    std::vector<double> ratio_;
    std::vector<double> decay_;       ///< r^n across each rank's part.
    std::vector<double> whole_decay_; ///< r^N.
    std::vector<double> images_;      ///< The geometric series over the box's images.
    std::vector<double> green_;       ///< -r / (1 - r^2).
    std::vector<double> below_;
    std::vector<double> above_;
};

} // namespace meniscus::fft
