#include <meniscus/internal/walled_poisson.hpp>

#include <utility>

namespace meniscus::numerics {
namespace {

std::vector<WalledPoisson::Held> held_cells(const Grid& grid) {
    std::vector<WalledPoisson::Held> held;
    for (const Device::Opening& opening : grid.device()->openings) {
        const Index inwards = (opening.side % 2 == 0 ? 1 : -1) * grid.strides()[opening.side / 2];
        for_each_in(opening.has_pressure ? intersection(opening.cells, grid.local()) : Box{}, [&](const Cell& cell) {
            if (const Index i = grid.index(cell); grid.device()->opening_at(opening.side, cell) == &opening) {
                held.push_back({i, std::min(i, i + inwards), i + inwards, &opening});
            }
        });
    }
    return held;
}

VectorField open_faces(const Grid& grid) {
    VectorField open(grid.layout());
    for (int c = 0; c < grid.dimension(); ++c) {
        for_each_in(grid.inner_faces(c), [&](const Cell& cell) {
            if (grid.device()->aperture[c].at(cell) > 0) {
                open[c].at(cell) = 1;
            }
        });
        grid.exchange_along(open[c], c);
    }
    return open;
}

ScalarField free_cells(const Grid& grid, const std::vector<WalledPoisson::Held>& held) {
    ScalarField free(grid.layout());
    for_each_cell(grid, [component = grid.device()->component.data(), out = free.data()](Index i) {
        out[i] = component[i] > 0 ? 1 : 0;
    });
    for (const WalledPoisson::Held& one : held) {
        free[one.cell] = 0;
    }
    return free;
}

} // namespace

WalledPoisson::WalledPoisson(const Grid& grid)
    : grid_(grid), device_(*grid.device()), held_(held_cells(grid)), is_open_(open_faces(grid)),
      network_(grid, free_cells(grid, held_), is_open_), divergence_(grid.layout()) {}

void WalledPoisson::update() {
    for (int c = 0; c < grid_.dimension(); ++c) {
        rows().for_each(
            [open = is_open_[c].data(), K = mobility()[c].data()](Index i) { K[i] = open[i] > 0 ? K[i] : 0.0; });
    }
    for (const Held& one : held_) {
        mobility()[one.opening->side / 2][one.face] /= held_length;
    }
    network_.update();
}

void WalledPoisson::remove_means(ScalarField& x) const {
    const double* const free = is_free().data();
    rows().for_each([free, x = x.data()](Index i) { x[i] = free[i] > 0 ? x[i] : 0.0; });
    const std::vector<bool>& has_null_space = device_.has_null_space;
    if (std::none_of(has_null_space.begin() + 1, has_null_space.end(), std::identity())) {
        return;
    }
    if (has_null_space.size() == 2) {
        std::array sums{rows().sum([x = x.data()](Index i) { return x[i]; }),
                        rows().sum([free](Index i) { return free[i]; })};
        grid_.ranks().sum(sums);
        rows().for_each([free, mean = sums[0] / sums[1], x = x.data()](Index i) { x[i] -= free[i] * mean; });
        return;
    }
    std::vector<double> sums(2 * has_null_space.size());
    const auto for_each_floating = [&](auto body) {
        for (const auto& [first, length] : rows().parts()) {
            for (Index i = grid_.index(first), end = i + length; i < end; ++i) {
                if (const auto component = static_cast<std::size_t>(device_.component[i]);
                    component > 0 && has_null_space[component]) {
                    body(x[i], &sums[2 * component]);
                }
            }
        }
    };
    for_each_floating([](double value, double* own) {
        own[0] += value;
        own[1] += 1;
    });
    grid_.ranks().sum(sums);
    for_each_floating([](double& value, const double* own) { value -= own[0] / own[1]; });
}

int WalledPoisson::solve(ScalarField& b, ScalarField& x, double tolerance, double floor) {
    remove_means(b);
    return network_.solve(b, x, tolerance, floor);
}

void WalledPoisson::subtract_gradient(double scale, const ScalarField& x, VectorField& u) const {
    for (int c = 0; c < grid_.dimension(); ++c) {
        rows().for_each([scale, s = grid_.strides()[c], K = network_.links[c].data(), x = x.data(),
                         u = u[c].data()](Index i) { u[i] -= scale * K[i] * (x[i + s] - x[i]); });
    }
}

int WalledPoisson::project(VectorField& u, ScalarField& x, double tolerance) {
    // The velocity's own energy, of which round-off leaves a part.
    double energy = 0;
    for (int c = 0; c < grid_.dimension(); ++c) {
        energy += rows().sum([kept = c > 0 ? 1.0 : 0.0, s = grid_.strides()[c], K = network_.links[c].data(),
                              u = u[c].data(), b = divergence_.data()](Index i) {
            b[i] = kept * b[i] + u[i - s] - u[i];
            return (K[i] > 0 ? u[i] * u[i] : 0.0) / (K[i] > 0 ? K[i] : 1.0);
        });
    }
    const int cycles = solve(divergence_, x, tolerance, 1e-13 * std::sqrt(grid_.ranks().sum(energy)));
    subtract_gradient(1, x, u);
    return cycles;
}

double hydrostatic_pressure(const Problem& problem, const Vector& x) {
    double sum = 0;
    for (int axis = 0; axis < problem.dimension; ++axis) {
        sum += problem.periodic(axis) ? 0 : problem.gravity[axis] * x[axis];
    }
    return problem.fluids ? problem.fluids->ambient.density * sum : 0;
}

void WalledPoisson::hold(const Problem& problem, double time, double scale, ScalarField& x) const {
    const Device::Opening* opening = nullptr;
    double value = 0;
    for (const Held& one : held_) {
        value = std::exchange(opening, one.opening) == one.opening ? value : opening->value({}, time);
        Vector face = grid_.center(grid_.layout().cell(one.cell));
        face[opening->side / 2] += (opening->side % 2 - 0.5) * grid_.spacing();
        x[one.cell] = scale * (value + hydrostatic_pressure(problem, face));
    }
}

void WalledPoisson::release(ScalarField& pressure) const {
    for (const Held& one : held_) {
        pressure[one.cell] += is_free()[one.next] * (pressure[one.next] - pressure[one.cell]) / 3;
    }
}

} // namespace meniscus::numerics
