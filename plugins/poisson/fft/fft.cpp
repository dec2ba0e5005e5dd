/// The direct solver of the pressure equation: transforms along all axes but the last, and tridiagonal systems along
/// it.
#include "line_transform.hpp"
#include "transpose.hpp"
#include "tridiagonal.hpp"

#include <meniscus/plugin.hpp>

namespace meniscus::fft {

namespace {

/// The lines along x or y in one plane of a field. A 2D field is one plane.
Lines lines_of(ScalarField& field, int axis, int plane) {
    const Layout& layout = field.layout();
    const Strides& strides = layout.strides();
    return {field.data() + plane * strides[2], strides[axis], strides[1 - axis], layout.box().extent(1 - axis)};
}

/// How the last axis is shared by the ranks that hold the same modes: in 2D, all of them.
Tridiagonal::Axis last_axis(const Grid& grid) {
    if (grid.dimension() == 3) {
        return {grid.periodic(2), grid.place()[1], grid.cuts(2)};
    }
    std::vector<int> cuts{0};
    for_each_in(Box{{}, grid.split()}, [&](const Cell& place) { cuts.push_back(transposed_box(grid, place).high[1]); });
    return {grid.periodic(1), 0, cuts};
}

class Solver {
public:
    explicit Solver(const Grid& grid) : last_(grid.dimension() - 1) {
        for (int axis = 0; axis < last_; ++axis) {
            transforms_.emplace_back(grid.whole().extent(axis), grid.periodic(axis));
        }
        if (grid.split()[last_ - 1] > 1) {
            transpose_.emplace(grid);
        }
        const Layout& layout = transpose_ ? transpose_->transposed().layout() : grid.layout();
        tridiagonal_.emplace(layout, grid.ranks(), last_axis(grid), [this](const Cell& mode) {
            double lambda = 0;
            for (int axis = 0; axis < last_; ++axis) {
                lambda += transforms_[axis].eigenvalue(mode[axis]);
            }
            return lambda;
        });
    }

    void solve(ScalarField& x) {
        if (!transpose_) {
            solve_from(0, x);
            return;
        }
        const int split = last_ - 1;
        forward(0, split, x);
        transpose_->gather(x);
        solve_from(split, transpose_->transposed());
        transpose_->scatter(x);
        backward(0, split, x);
    }

private:
    /// Solves for a field that is already transformed along the axes before `axis`.
    void solve_from(int axis, ScalarField& x) {
        forward(axis, last_, x);
        tridiagonal_->solve(x);
        backward(axis, last_, x);
    }

    /// Transforms along the axes from `begin` up to `end`, each plane along all of them while it is in cache.
    void forward(int begin, int end, ScalarField& x) {
        for (int plane = 0; plane < x.layout().box().extent(2); ++plane) {
            for (int axis = begin; axis < end; ++axis) {
                transforms_[axis].forward(lines_of(x, axis, plane));
            }
        }
    }

    void backward(int begin, int end, ScalarField& x) {
        for (int plane = 0; plane < x.layout().box().extent(2); ++plane) {
            for (int axis = begin; axis < end; ++axis) {
                transforms_[axis].backward(lines_of(x, axis, plane));
            }
        }
    }

    int last_;
    std::vector<LineTransform> transforms_;
    std::optional<Transpose> transpose_;
    std::optional<Tridiagonal> tridiagonal_;
};

class Fft final : public Stage, public PoissonSolver {
public:
    static void describe(Description& d) {
        d.role("poisson").summary("Solves the pressure equation directly, with FFTW and tridiagonal systems.");
        d.outside_steps().offers(services::poisson);
    }

    explicit Fft(const Setup& setup) : grid_(setup.grid()) {
        if (grid_.split()[grid_.dimension() - 2] > 1) {
            setup.reserve_fields(1);
        }
    }

    void solve(ScalarField& x) override {
        if (!solver_) {
            solver_.emplace(grid_);
        }
        solver_->solve(x);
    }

private:
    const Grid& grid_;
    std::optional<Solver> solver_;
};

} // namespace

} // namespace meniscus::fft

MENISCUS_PLUGIN("fft", meniscus::fft::Fft)
