#include <meniscus/numerics/pressure.hpp>

#include <meniscus/discrete/material_rows.hpp>

namespace meniscus::numerics {
namespace {

/// The sum over this rank's cells of `term(index, weight)`, where `weight(axis, index)` is `function` of the
/// density on the cell's upper face. Away from droplets the weight is one number, which spares loads and divisions.
template <class Function, class Term>
double sum_with_weights(const MaterialField& rho, Function function, Term term) {
    const double background = rho.background();
    const auto uniform = [value = function(background)](int, Index) { return value; };
    const auto varying = [=, faces = rho.on_faces()](int axis, Index i) {
        return function(background + faces.excess(axis, i));
    };
    discrete::MaterialRows rows;
    rows.fit(rho, rho);
    return rows.sum([term, uniform](Index i) { return term(i, uniform); },
                    [term, varying](Index i) { return term(i, varying); });
}

template <class Function>
double laplacian_with(const Grid& grid, const MaterialField& rho, Function function, ScalarField& x,
                      ScalarField& result) {
    grid.exchange(x, 1);
    return grid.ranks().sum(discrete::with_metric(grid, [&](auto metric) {
        return sum_with_weights(rho, function, [metric, p = x.data(), out = result.data()](Index i, auto weight) {
            out[i] = discrete::laplacian(metric, weight, p, i);
            return p[i] * out[i];
        });
    }));
}

/// What a jump adds to its face. One on a wall adds nothing.
struct JumpShare {
    loops::FaceView rho;
    double constant;
    double over_density;
    int axis;
    /// A face's place along the axis follows from its index within one period of the next axis; 0 for the last axis.
    Index period;
    /// The place of the wall's faces, or none.
    std::optional<Index> wall;

    constexpr double operator()(const Jump& jump) const {
        if (wall && (period > 0 ? jump.face % period : jump.face) >= *wall) {
            return 0;
        }
        return (constant + (over_density != 0 ? over_density / rho(axis, jump.face) : 0)) * jump.value;
    }
};

template <class Metric>
struct Outflow {
    Metric metric;
    loops::VectorView<double> u;
    double* result;
    double scale;

    constexpr void operator()(Index i) const { result[i] = scale * discrete::outflow(metric, u, i); }
};

} // namespace

void take_divergence(Step& step, ScalarField& result, double scale) {
    const Grid& grid = step.grid();
    VectorField& velocity = step.write(fields::velocity);
    // The loop wraps the rows as it comes to them.
    velocity[0].rows_wrapped = grid.rows_wrap();
    step.refresh(fields::velocity, Reach{0});
    loops::Launch launch(grid);
    const auto u = launch.write(velocity);
    discrete::with_metric(grid, [&](auto metric) {
        launch.cells(grid.local(), Outflow<decltype(metric)>{metric, u, launch.write(result), scale},
                     {{u[0], grid.rows_wrap() ? 1 : 0}});
    });
}

void find_potential(Step& step, PoissonSolver& poisson, ScalarField& potential, double scale) {
    take_divergence(step, potential, scale);
    poisson.solve(potential);
    exchange_potential(step.grid(), potential);
}

void subtract_weighted_gradient(const Grid& grid, const MaterialField& rho, double scale, const ScalarField& x,
                                VectorField& u) {
    const auto inverse = [](double density) { return 1 / density; };
    discrete::with_metric(grid, [&](auto metric) {
        const std::array v{u[0].data(), u[1].data(), u[2].data()};
        sum_with_weights(rho, inverse, [metric, v, scale, p = x.data()](Index i, auto weight) {
            for_each_axis<decltype(metric)::dimension>(
                [&](auto a) { v[a][i] -= scale * weight(a, i) * discrete::gradient(metric, p, a, i); });
            return 0.0;
        });
    });
}

double weighted_laplacian(const Grid& grid, const MaterialField& rho, Weight weight, ScalarField& x,
                          ScalarField& result, double scale) {
    const auto direct = [scale](double density) { return scale * density; };
    const auto inverse = [scale](double density) { return scale / density; };
    return weight == Weight::density ? laplacian_with(grid, rho, direct, x, result)
                                     : laplacian_with(grid, rho, inverse, x, result);
}

void add_jumps(const Grid& grid, const MaterialField& rho, int axis, std::initializer_list<JumpTerm> terms,
               ScalarField& faces) {
    loops::Launch launch(grid);
    const Index stride = grid.strides()[axis];
    const Box inner = grid.inner_faces(axis);
    JumpShare share{rho.on_faces(launch),
                    0,
                    0,
                    axis,
                    axis < 2 ? grid.strides()[axis + 1] : 0,
                    inner != grid.local() ? std::optional(inner.extent(axis) * stride) : std::nullopt};
    const auto add = [&, out = launch.write(faces)](const JumpTerm& term, std::size_t begin, std::size_t end) {
        share.constant = term.constant;
        share.over_density = term.over_density;
        using Read = std::array<const double*, 2>;
        const Read read = term.over_density != 0 ? Read{share.rho.below[axis], share.rho.above[axis]} : Read{};
        if (begin < end) {
            launch.scatter(std::span(term.jumps[axis]).subspan(begin, end - begin), out, share, read);
        }
    };
    // The positions in a term's list of those that count: a range, less a gap.
    const auto gap_of = [axis](const JumpTerm& term) {
        return term.part == JumpTerm::Part::sharp ? term.jumps.spread[axis] : JumpField::Spread{};
    };
    const auto count_of = [&](const JumpTerm& term) {
        const auto [begin, end] = term.jumps.spread[axis];
        return term.part == JumpTerm::Part::spread ? end - begin
                                                   : term.jumps[axis].size() - (gap_of(term).end - gap_of(term).begin);
    };
    const std::size_t parts = 1 + count_of(*terms.begin()) / loops::Launch::list_part;
    for (std::size_t part = 0; part < parts; ++part) {
        for (const JumpTerm& term : terms) {
            const std::size_t first = term.part == JumpTerm::Part::spread ? term.jumps.spread[axis].begin : 0;
            const std::size_t begin = first + count_of(term) * part / parts;
            const std::size_t end = first + count_of(term) * (part + 1) / parts;
            const auto [low, high] = gap_of(term);
            add(term, begin, std::min(end, low));
            add(term, std::max(begin, low) + (high - low), end + (high - low));
        }
    }
}

} // namespace meniscus::numerics
