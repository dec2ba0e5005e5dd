#include "gmres.hpp"

#include <meniscus/loops.hpp>

#include <cmath>
#include <utility>

namespace meniscus::stokes {
namespace {

/// The values of one field that stay in the first cache while the whole basis passes them.
constexpr Index block = 512;

template <class Any>
auto* part_of(Any& x, int part) {
    return part == 0 ? x.pressure.data() : x.velocity[part - 1].data();
}

/// Calls `body(part, begin, end)` for blocks that cover some ranges of each field of the unknowns.
template <class Body>
void for_each_block(int dimension, std::span<const std::array<Index, 2>> ranges, Body body) {
    vectorized([&] {
        for (int part = 0; part <= dimension; ++part) {
            for (const auto& [first, end] : ranges) {
                for (Index begin = first; begin < end; begin += block) {
                    body(part, begin, std::min(begin + block, end));
                }
            }
        }
    });
}

double product_of(const double* x, const double* y, Index begin, Index end) {
    double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
    for (Index i = begin; i < end; ++i) {
        sum += x[i] * y[i];
    }
    return sum;
}

void blend(double own, double* x, double factor, const double* y, Index begin, Index end) {
#pragma omp simd
    for (Index i = begin; i < end; ++i) {
        x[i] = own * x[i] + factor * y[i];
    }
}

/// The least squares of |first e_0 - H y|, for a Hessenberg matrix H that grows by columns, by Givens rotations.
class LeastSquares {
public:
    explicit LeastSquares(double first) : right_{first} {}

    void add(std::vector<double> column) {
        for (std::size_t n = 0; n < rotations_.size(); ++n) {
            rotate(rotations_[n], column[n], column[n + 1]);
        }
        const std::size_t k = rotations_.size();
        const double length = std::hypot(column[k], column[k + 1]);
        rotations_.push_back({column[k] / length, column[k + 1] / length});
        column[k] = length;
        right_.push_back(0);
        rotate(rotations_[k], right_[k], right_[k + 1]);
        triangle_.push_back(std::move(column));
    }

    [[nodiscard]] double residual_norm() const { return std::abs(right_.back()); }

    [[nodiscard]] std::vector<double> solution() const {
        std::vector<double> y(right_.begin(), right_.end() - 1);
        for (std::size_t k = y.size(); k-- > 0;) {
            y[k] /= triangle_[k][k];
            for (std::size_t n = 0; n < k; ++n) {
                y[n] -= triangle_[k][n] * y[k];
            }
        }
        return y;
    }

    /// first e_0 - H y
    [[nodiscard]] std::vector<double> residual() const {
        std::vector<double> r(right_.size());
        r.back() = right_.back();
        for (std::size_t n = rotations_.size(); n-- > 0;) {
            rotate({rotations_[n].cosine, -rotations_[n].sine}, r[n], r[n + 1]);
        }
        return r;
    }

private:
    struct Rotation {
        double cosine;
        double sine;
    };

    static void rotate(const Rotation& by, double& a, double& b) {
        const double first = by.cosine * a + by.sine * b;
        b = by.cosine * b - by.sine * a;
        a = first;
    }

    std::vector<double> right_;
    std::vector<Rotation> rotations_;
    std::vector<std::vector<double>> triangle_;
};

} // namespace

Gmres::Gmres(const Grid& grid) : grid_(grid), dual_(grid.layout()) {
    basis_.emplace_back(grid.layout());
    for (int halo = 0; halo < 2; ++halo) {
        const Box box = grid.local().grown(halo, grid.dimension());
        ranges_[halo] = {{grid.index(box.low), grid.index({box.high[0], box.high[1] - 1, box.high[2] - 1})}};
    }
}

void Gmres::confine(const numerics::FluidRows& rows) {
    for (int halo = 0; halo < 2; ++halo) {
        std::vector<std::array<Index, 2>> all;
        for (const auto& [first, length] : rows.parts()) {
            for_each_row(Box{{}, {length, 1, 1}}.shifted(first).grown(halo, grid_.dimension()),
                         [&](const Cell& row, int count) {
                             all.push_back({grid_.index(row), grid_.index(row) + count});
                         });
        }
        std::ranges::sort(all);
        std::vector<std::array<Index, 2>>& merged = ranges_[halo] = {};
        for (const auto& range : all) {
            Index& end =
                (merged.empty() || range[0] > merged.back()[1] ? merged.emplace_back(range) : merged.back())[1];
            end = std::max(end, range[1]);
        }
    }
}

std::vector<double> Gmres::products(std::size_t count) const {
    std::vector<double> sums(count);
    for_each_block(grid_.dimension(), ranges_[0], [&](int part, Index begin, Index end) {
        for (std::size_t n = 0; n < count; ++n) {
            sums[n] += product_of(part_of(basis_[n], part), part_of(dual_, part), begin, end);
        }
    });
    grid_.ranks().sum(sums);
    for (std::size_t n = 0; n < count; ++n) {
        for (int axis = 0; axis < 3; ++axis) {
            sums[n] += basis_[n].force[axis] * dual_.force[axis];
        }
    }
    return sums;
}

template <class Any>
void Gmres::combine(Any& x, double own, const std::vector<double>& factors) const {
    for_each_block(grid_.dimension(), ranges_[1], [&](int part, Index begin, Index end) {
        for (std::size_t n = 0; n < factors.size(); ++n) {
            blend(n == 0 ? own : 1, part_of(x, part), factors[n], part_of(basis_[n], part), begin, end);
        }
    });
    for (int axis = 0; axis < 3; ++axis) {
        x.force[axis] *= own;
        for (std::size_t n = 0; n < factors.size(); ++n) {
            x.force[axis] += factors[n] * basis_[n].force[axis];
        }
    }
}

double Gmres::norm() const {
    return std::sqrt(std::abs(products(1).front()));
}

// The basis is orthogonal, and every vector in it has the norm of z. Classical Gram-Schmidt, with the new norm from
// Pythagoras, takes one reduction over the ranks for each iteration.
Gmres::Outcome Gmres::improve(Solution& x, const Operator& T, double norm, double target, int most_iterations) {
    LeastSquares least(1);
    // The newest vector is made orthogonal only if another iteration needs it. Until then it stands for this sum.
    std::vector<double> newest{1};
    std::size_t k = 0;
    for (; norm * least.residual_norm() > target && std::cmp_less(k, most_iterations); ++k) {
        if (basis_.size() == k + 1) {
            basis_.emplace_back(grid_.layout());
        }
        combine(basis_[k], newest.back(), {newest.begin(), newest.end() - 1});
        T(basis_[k], basis_[k + 1]);
        std::vector<double> column = products(k + 2);
        std::ranges::for_each(column, [&](double& h) { h = h / norm / norm; });
        const double whole = column.back();
        for (std::size_t n = 0; n <= k; ++n) {
            column.back() -= column[n] * column[n];
        }
        // Under this floor, the cancellation leaves no digit of the new vector's norm.
        column.back() = std::sqrt(std::max(column.back(), 1e-13 * whole));
        newest.assign(k + 2, 1 / column.back());
        std::transform(column.begin(), column.end() - 1, newest.begin(), [&](double h) { return -h / column.back(); });
        least.add(std::move(column));
    }

    // T is near the identity, so the residual is near the error that is left. Adding it costs nothing.
    std::vector<double> factors = least.residual();
    std::ranges::transform(least.solution(), factors, factors.begin(), std::plus());
    const double last = std::exchange(factors.back(), 0);
    std::ranges::transform(newest, factors, factors.begin(), [&](double own, double sum) { return sum + last * own; });
    combine(x, 1, factors);
    return {static_cast<int>(k), norm * least.residual_norm()};
}

} // namespace meniscus::stokes
