/// The systems that the transforms leave along the last axis, which may be split over ranks.
#pragma once

#include "end_values.hpp"
#include "group.hpp"

#include <meniscus/field.hpp>

#include <functional>

namespace meniscus::fft {

/// Solves x[j + 1] - (2 + lambda) x[j] + x[j - 1] = f[j] for every mode, with periodic or Neumann ends.
///
/// With r + 1/r = 2 + lambda and r < 1, the solution is x[j] = -r / (1 - r^2) sum of r^|j - m| f[m], over all cells m
/// and their images beyond the ends. It takes two recursions and no pivots:
///
///     g[j] = f[j] + r g[j - 1]  upwards,       x[j] = r (x[j + 1] - g[j])  downwards.
///
/// All that lies beyond a rank's n layers enters through g[-1] and x[n]. These follow from two moments of each rank's
/// part, the sums of r^j f[j] with j counted from either end. So ranks exchange two layers, and never the field.
class Tridiagonal {
public:
    /// Where a rank's layers lie in the whole.
    struct Axis {
        bool periodic;
        int colour;            ///< The same on the ranks that have the same modes.
        std::vector<int> cuts; ///< Where their parts begin, followed by the number of layers.
    };

    /// `lambda` is asked for the cells of the layout's first layer. It is zero for the grid's first cell alone.
    Tridiagonal(const Layout& layout, const Ranks& ranks, Axis axis, const std::function<double(const Cell&)>& lambda);

    void solve(ScalarField& field);

private:
    /// Modes that lie next to one another in the field and in one rank's share.
    struct Run {
        Index cell; ///< In the field's first layer.
        Index mode;
        Index ends; ///< In `ends_`.
        int count;
        int depth; ///< The layers from an end after which r^j is below round-off.
    };

    void add_runs(const Layout& layout, const Cell& first, int length, Index mode);

    /// The run to fetch from memory while this one is worked on.
    [[nodiscard]] const Run& later_than(const Run& run) const;
    void take_moments(const double* field, const Run& run);
    void sweep(double* field, const Run& run) const;
    void exchange(const std::vector<double>& sent, std::vector<double>& received) const;
    [[nodiscard]] std::vector<double> solve_mean_mode(const double* field) const;

    Group group_;
    Axis axis_;
    int layers_;
    Index stride_;
    bool has_mean_mode_ = false;
    std::vector<double> ratio_;
    std::vector<Run> runs_;

    /// Each rank of the group closes the ends for a share of this many modes.
    Index share_ = 0;
    /// By rank, then low and high end, then mode of a share: first the moments, then g[-1] and x[n].
    std::vector<double> ends_;
    std::vector<double> exchanged_ends_;
    /// For the modes of this rank's share.
    EndValues end_values_;
};

} // namespace meniscus::fft
