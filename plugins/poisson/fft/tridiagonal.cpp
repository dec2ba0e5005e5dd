#include "tridiagonal.hpp"

#include <meniscus/loops.hpp>

#include <cmath>
#include <numeric>

namespace meniscus::fft {

namespace {

/// Enough modes to keep the processor busy, and few enough for a recursion to carry them in registers.
constexpr int longest_run = 32;
using Values = std::array<double, longest_run>;

/// Calls `body(count)`, with the count as a constant if the run is full.
template <class Body>
void with_count(int count, Body body) {
    if (count == longest_run) {
        body(std::integral_constant<int, longest_run>{});
    } else {
        body(count);
    }
}

/// Asks for half a run ahead of its use. The layers are too far apart for the processor to foresee them.
void prefetch_half_run(const double* first) {
    constexpr Index cache_line = 8;
    for (Index i = 0; i < longest_run / 2; i += cache_line) {
        __builtin_prefetch(first + i, 1, 2);
    }
}

void subtract_mean(std::vector<double>& values) {
    const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
    for (double& value : values) {
        value -= mean;
    }
}

} // namespace

Tridiagonal::Tridiagonal(const Layout& layout, const Ranks& ranks, Axis axis,
                         const std::function<double(const Cell&)>& lambda)
    : group_(ranks, axis.colour), axis_(std::move(axis)), layers_(layout.box().extent(layout.dimension() - 1)),
      stride_(layout.strides()[layout.dimension() - 1]) {
    const int last = layout.dimension() - 1;
    const Box modes = layout.box().layer(last, layout.box().low[last]);
    for_each_in(modes, [&](const Cell& cell) {
        const double half = lambda(cell) / 2;
        has_mean_mode_ = has_mean_mode_ || half == 0;
        ratio_.push_back(half == 0 ? 0 : 1 / (1 + half + std::sqrt(half * (2 + half))));
    });
    share_ = (modes.cells() + group_.count() - 1) / group_.count();
    ratio_.resize(share_ * group_.count());
    ends_.resize(2 * ratio_.size());
    exchanged_ends_.resize(group_.count() > 1 ? ends_.size() : 0);

    Index mode = 0;
    for_each_row(modes, [&](const Cell& first, int length) {
        add_runs(layout, first, length, mode);
        mode += length;
    });
    end_values_ = EndValues(std::span(ratio_).subspan(group_.rank() * share_, share_), axis_.cuts, axis_.periodic);
}

void Tridiagonal::add_runs(const Layout& layout, const Cell& first, int length, Index mode) {
    for (int done = 0; done < length;) {
        const Index next = mode + done;
        const auto count = static_cast<int>(std::min<Index>({length - done, longest_run, share_ - next % share_}));
        const double slowest = *std::max_element(&ratio_[next], &ratio_[next] + count);
        const double depth = slowest == 0 ? 1 : std::ceil(std::log(negligible) / std::log(slowest));
        runs_.push_back({layout.index(first) + done, next, next + next / share_ * share_, count,
                         static_cast<int>(std::min<double>(depth, layers_))});
        done += count;
    }
}

inline const Tridiagonal::Run& Tridiagonal::later_than(const Run& run) const {
    return *(&run + std::min<Index>(2, &runs_.back() - &run));
}

// By Horner's rule, from the inside towards each end. On one rank, the sweeps have brought the run into cache.
inline void Tridiagonal::take_moments(const double* field, const Run& run) {
    const double* const later = field + later_than(run).cell;
    const Index fetched = group_.count() > 1 ? longest_run : 0;
    with_count(run.count, [&, stride = stride_, last = Index{layers_} - 1, f = field + run.cell](auto count) {
        Values r;
        Values low{};
        Values high{};
        for_each_mode(count, [&](Index i) { r[i] = ratio_[run.mode + i]; });
        for (Index j = run.depth - 1; j >= 0; --j) {
            for (Index i = 0; i < fetched; i += longest_run / 2) {
                prefetch_half_run(later + j * stride + i);
                prefetch_half_run(later + (last - j) * stride + i);
            }
            for_each_mode(count, [&](Index i) {
                low[i] = f[j * stride + i] + r[i] * low[i];
                high[i] = f[(last - j) * stride + i] + r[i] * high[i];
            });
        }
        for_each_mode(count, [&](Index i) {
            ends_[run.ends + i] = low[i];
            ends_[run.ends + share_ + i] = high[i];
        });
    });
}

// Meanwhile a later run comes in from memory, half on the way up and half on the way down.
inline void Tridiagonal::sweep(double* field, const Run& run) const {
    const double* const later = field + later_than(run).cell;
    with_count(run.count, [&, stride = stride_, layers = Index{layers_}, f = field + run.cell](auto count) {
        Values r;
        Values g;
        Values x;
        for_each_mode(count, [&](Index i) {
            r[i] = ratio_[run.mode + i];
            g[i] = ends_[run.ends + i];
            x[i] = ends_[run.ends + share_ + i];
        });
        for (Index j = 0; j < layers; ++j) {
            prefetch_half_run(later + j * stride);
            for_each_mode(count, [&](Index i) { f[j * stride + i] = g[i] = f[j * stride + i] + r[i] * g[i]; });
        }
        for (Index j = layers - 1; j >= 0; --j) {
            prefetch_half_run(later + j * stride + longest_run / 2);
            for_each_mode(count, [&](Index i) { f[j * stride + i] = x[i] = r[i] * (x[i] - f[j * stride + i]); });
        }
    });
}

void Tridiagonal::exchange(const std::vector<double>& sent, std::vector<double>& received) const {
    const auto count = static_cast<int>(2 * share_);
    MPI_Alltoall(sent.data(), count, MPI_DOUBLE, received.data(), count, MPI_DOUBLE, group_.communicator());
}

// With lambda = 0 the slope x[j + 1] - x[j] is a running sum of f, and x is one of the slope. It is a single line, so
// each rank of the group solves all of it.
std::vector<double> Tridiagonal::solve_mean_mode(const double* field) const {
    std::vector<double> line(axis_.cuts.back());
    for (Index j = 0; j < layers_; ++j) {
        line[axis_.cuts[group_.rank()] + j] = field[j * stride_];
    }
    if (group_.count() > 1) {
        MPI_Allreduce(MPI_IN_PLACE, line.data(), axis_.cuts.back(), MPI_DOUBLE, MPI_SUM, group_.communicator());
    }
    subtract_mean(line);
    std::partial_sum(line.begin(), line.end(), line.begin());
    if (axis_.periodic) {
        subtract_mean(line);
    }
    std::exclusive_scan(line.begin(), line.end(), line.begin(), 0.0);
    subtract_mean(line);
    return line;
}

void Tridiagonal::solve(ScalarField& field) {
    double* const data = field.data();
    const std::vector<double> mean_mode = has_mean_mode_ ? solve_mean_mode(data) : std::vector<double>();
    if (group_.count() == 1) {
        vectorized([this, data] {
            for (const Run& run : runs_) {
                take_moments(data, run);
                end_values_.close(ends_.data(), run.mode, run.count);
                sweep(data, run);
            }
        });
    } else if (share_ > 0) {
        vectorized([this, data] {
            for (const Run& run : runs_) {
                take_moments(data, run);
            }
        });
        exchange(ends_, exchanged_ends_);
        vectorized([this] { end_values_.close(exchanged_ends_.data(), 0, share_); });
        exchange(exchanged_ends_, ends_);
        vectorized([this, data] {
            for (const Run& run : runs_) {
                sweep(data, run);
            }
        });
    }
    for (Index j = 0; has_mean_mode_ && j < layers_; ++j) {
        data[j * stride_] = mean_mode[axis_.cuts[group_.rank()] + j];
    }
}

} // namespace meniscus::fft
