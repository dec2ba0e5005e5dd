#include <meniscus/numerics/pressure.hpp>

namespace meniscus::numerics {
namespace {

/// The sum over this rank's cells of `term(index, weight)`, where `weight(index, stride)` is `function` of the mean
/// density on the cell's upper face. Away from droplets the weight is one number, which spares loads and divisions.
template <class Function, class Term>
double sum_with_weights(const Grid& grid, const MaterialField& rho, Function function, Term term) {
    const double background = rho.background();
    const auto uniform = [value = function(background)](Index, Index) { return value; };
    const auto varying = [=, excess = rho.excess().data()](Index i, Index stride) {
        return function(background + face_mean(excess, i, stride));
    };
    double total = 0;
    vectorized([&, uniform, varying, term] {
        const auto sweep = [&](Index begin, Index end, auto weight) {
            double sum = 0;
#pragma omp simd reduction(+ : sum)
            for (Index i = begin; i < end; ++i) {
                sum += term(i, weight);
            }
            total += sum;
        };
        for_each_row(grid.local(), [&](const Cell& first, int length) {
            const Index begin = grid.index(first);
            const Stretch near = varying_near(rho, first, length);
            if (near.empty()) {
                sweep(begin, begin + length, uniform);
            } else {
                sweep(begin, begin + length, varying);
            }
        });
    });
    return total;
}

template <class Function>
double laplacian_with(const Grid& grid, const MaterialField& rho, Function function, ScalarField& x,
                      ScalarField& result) {
    grid.exchange(x, 1);
    return grid.ranks().sum(with_dimension(grid.dimension(), [&](auto dimension) {
        return sum_with_weights(
            grid, rho, function, [s = grid.strides(), p = x.data(), out = result.data()](Index i, auto weight) {
                double sum = 0;
                for_each_axis<decltype(dimension)::value>([&](auto a) {
                    sum += weight(i, s[a]) * (p[i + s[a]] - p[i]) - weight(i - s[a], s[a]) * (p[i] - p[i - s[a]]);
                });
                out[i] = sum;
                return p[i] * sum;
            });
    }));
}

constexpr auto itself = [](double rho) { return rho; };
constexpr auto inverse = [](double rho) { return 1 / rho; };

/// Adds jumps to a field on the faces across one axis. They are scattered over memory, so it fetches ahead.
class JumpPass {
public:
    JumpPass(const Grid& grid, const MaterialField& rho, int axis, ScalarField& faces)
        : rho_(rho), axis_(axis), faces_(faces.data()), stride_(grid.strides()[axis]),
          period_(grid.strides()[std::min(axis + 1, 2)]), wall_(grid.inner_faces(axis).extent(axis) * stride_),
          has_wall_(grid.inner_faces(axis) != grid.local()) {}

    void add(const JumpTerm& term, std::size_t begin, std::size_t end) const {
        constexpr std::size_t ahead = 32;
        const std::vector<Jump>& jumps = term.jumps[axis_];
        const bool weighted = term.over_density != 0;
        for (std::size_t n = begin; n < end; ++n) {
            const Index coming = jumps[std::min(n + ahead, jumps.size() - 1)].face;
            __builtin_prefetch(faces_ + coming);
            if (weighted) {
                __builtin_prefetch(&rho_.excess()[coming]);
                __builtin_prefetch(&rho_.excess()[coming + stride_]);
            }
            // A face's place along the axis follows from its index within one period of the next axis.
            const Index face = jumps[n].face;
            if (!has_wall_ || (axis_ < 2 ? face % period_ : face) < wall_) {
                const double share = weighted ? term.over_density / face_mean(rho_, face, stride_) : 0;
                faces_[face] += (term.constant + share) * jumps[n].value;
            }
        }
    }

private:
    const MaterialField& rho_;
    int axis_;
    double* faces_;
    Index stride_;
    Index period_;
    Index wall_;
    bool has_wall_;
};

} // namespace

void take_divergence(Step& step, ScalarField& result, double scale) {
    const Grid& grid = step.grid();
    VectorField& velocity = step.write(fields::velocity);
    // The loop wraps the rows as it comes to them.
    velocity[0].rows_wrapped = grid.rows_wrap();
    step.refresh(fields::velocity, Reach{0});
    with_dimension(grid.dimension(), [&](auto dimension) {
        const std::array u{velocity[0].data(), velocity[1].data(), velocity[2].data()};
        vectorized([&grid, u, scale, wrap = grid.rows_wrap(), s = grid.strides(), out = result.data()] {
            for_each_row(grid.local(), [&](const Cell& first, int length) {
                const Index begin = grid.index(first);
                if (wrap) {
                    u[0][begin - 1] = u[0][begin + length - 1];
                }
#pragma GCC ivdep
                for (Index i = begin; i < begin + length; ++i) {
                    double sum = 0;
                    for_each_axis<decltype(dimension)::value>([&](auto a) { sum += u[a][i] - u[a][i - s[a]]; });
                    out[i] = scale * sum;
                }
            });
        });
    });
}

void subtract_weighted_gradient(const Grid& grid, const MaterialField& rho, double scale, const ScalarField& x,
                                VectorField& u) {
    with_dimension(grid.dimension(), [&](auto dimension) {
        const std::array v{u[0].data(), u[1].data(), u[2].data()};
        sum_with_weights(grid, rho, inverse, [v, scale, s = grid.strides(), p = x.data()](Index i, auto weight) {
            for_each_axis<decltype(dimension)::value>(
                [&](auto a) { v[a][i] -= scale * weight(i, s[a]) * (p[i + s[a]] - p[i]); });
            return 0.0;
        });
    });
}

double weighted_laplacian(const Grid& grid, const MaterialField& rho, Weight weight, ScalarField& x,
                          ScalarField& result) {
    return weight == Weight::density ? laplacian_with(grid, rho, itself, x, result)
                                     : laplacian_with(grid, rho, inverse, x, result);
}

void add_jumps(const Grid& grid, const MaterialField& rho, int axis, std::initializer_list<JumpTerm> terms,
               ScalarField& faces) {
    // The lists name nearly the same faces in the same order, so they go through the cache together, part by part.
    constexpr std::size_t jumps_in_cache = 2048;
    const JumpPass pass(grid, rho, axis, faces);
    // The positions in a term's list of those that count: a range, less a gap.
    const auto gap_of = [axis](const JumpTerm& term) {
        return term.part == JumpTerm::Part::sharp ? term.jumps.spread[axis] : JumpField::Spread{};
    };
    const auto count_of = [&](const JumpTerm& term) {
        const auto [begin, end] = term.jumps.spread[axis];
        return term.part == JumpTerm::Part::spread ? end - begin
                                                   : term.jumps[axis].size() - (gap_of(term).end - gap_of(term).begin);
    };
    const std::size_t parts = 1 + count_of(*terms.begin()) / jumps_in_cache;
    for (std::size_t part = 0; part < parts; ++part) {
        for (const JumpTerm& term : terms) {
            const std::size_t first = term.part == JumpTerm::Part::spread ? term.jumps.spread[axis].begin : 0;
            const std::size_t begin = first + count_of(term) * part / parts;
            const std::size_t end = first + count_of(term) * (part + 1) / parts;
            const auto [low, high] = gap_of(term);
            pass.add(term, begin, std::min(end, low));
            pass.add(term, std::max(begin, low) + (high - low), end + (high - low));
        }
    }
}

} // namespace meniscus::numerics
