/// Every level is split among the ranks as evenly as the finest is. So a rank's coarse cells have their children within
/// one ghost cell of its fine ones, and the reverse, and a halo exchange is all that a transfer needs.
#include "grid_level.hpp"

namespace meniscus::linalg::detail {
namespace {

/// Each rank works through the whole of a level this small sooner than it could exchange the halos.
constexpr Index most_replicated_cells = 2048;

Box children_of(const Cell& first, const Grid& fine) {
    const Box rows{{0, 2 * first[1], 2 * first[2]}, {1, 2 * first[1] + 2, 2 * first[2] + 2}};
    return intersection(rows, fine.whole());
}

/// Adds `scale` times each cell's children in one fine row to a coarse row. Both are indexed by the cells' numbers.
void add_children(const double* fine, int fine_cells, IndexRange cells, double scale, double* coarse) {
    const int whole = std::min(cells.high, fine_cells / 2);
#pragma omp simd
    for (Index i = cells.low; i < whole; ++i) {
        coarse[i] += scale * (fine[2 * i] + fine[2 * i + 1]);
    }
    if (whole < cells.high) {
        coarse[whole] += scale * fine[fine_cells - 1];
    }
}

/// A row of a field, indexed by the cells' numbers along x.
template <class Field>
auto* row_of(Field& field, const Cell& cell) {
    return field.data() + field.layout().index({0, cell[1], cell[2]});
}

} // namespace

GridLevel::GridLevel(const Grid& finest) : GridLevel(finest, finest.whole().high, 0) {}

GridLevel::GridLevel(const Grid& own, const Cell& finest_cells, int depth)
    : grid(own), rhs(depth > 0 ? ScalarField(own.layout()) : ScalarField()), solution(own.layout()),
      spare(own.layout()), finest_cells_(finest_cells), depth_(depth), beta_(own.layout()),
      row_varies_(static_cast<std::size_t>(own.local().layer(0, 0).cells())) {}

GridLevel GridLevel::coarser() const {
    Problem problem;
    problem.dimension = grid.dimension();
    bool replicated = false;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        problem.cells[axis] = (grid.whole().high[axis] + 1) / 2;
        problem.sides[axis][0].type = grid.side(axis, 0);
        problem.sides[axis][1].type = grid.side(axis, 1);
        replicated = replicated || problem.cells[axis] < grid.split()[axis];
    }
    replicated = replicated || Box{{}, problem.cells}.cells() <= most_replicated_cells;
    return {replicated ? Grid(problem, Ranks(), 1) : Grid(problem, grid.ranks(), 1, grid.split()), finest_cells_,
            depth_ + 1};
}

void GridLevel::set_density(const MaterialField& rho) {
    const double usual = 1 / rho.background();
    const bool all_change = usual != std::ranges::max(usual_);
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        usual_[axis] = grid.whole().high[axis] > 1 ? usual : 0;
    }
    vectorized([&] {
        char* varies = row_varies_.data();
        for_each_row(grid.local(), [&](const Cell& first, int length) {
            const bool varied = *varies != 0;
            *varies = rho.varying_near(first, length).empty() ? 0 : 1;
            if (*varies++ == 0 && !varied && !all_change) {
                return;
            }
            for (int axis = 0; axis < grid.dimension(); ++axis) {
                const double* const excess = &rho.excess().at(first);
                double* const beta = &beta_[axis].at(first);
                const double open = usual_[axis] > 0 ? 1 : 0;
                const double background = rho.background();
                const Index stride = grid.strides()[axis];
#pragma omp simd
                for (Index i = 0; i < length; ++i) {
                    beta[i] = open / (background + face_mean(excess, i, stride));
                }
            }
        });
    });
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        grid.exchange(beta_[axis], 1);
    }
}

double GridLevel::distance(int axis, int cell) const {
    const int last = grid.whole().high[axis] - 1;
    const Index whole = Index{1} << depth_;
    const auto width = [&](int i) {
        return static_cast<double>(i < last ? whole : finest_cells_[axis] - last * whole);
    };
    return 0.5 * (width(cell) + width(cell < last ? cell + 1 : 0));
}

Box GridLevel::share_of(const GridLevel& fine) const {
    if (grid.ranks().count() > 1) {
        return grid.local();
    }
    Box share = fine.grid.local();
    for (int axis = 0; axis < 3; ++axis) {
        share.low[axis] = (share.low[axis] + 1) / 2;
        share.high[axis] = (share.high[axis] + 1) / 2;
    }
    return share;
}

void GridLevel::join_shares(const GridLevel& fine, ScalarField& field) const {
    if (grid.ranks().count() < fine.grid.ranks().count()) {
        const Cell& cells = grid.whole().high;
        fine.grid.ranks().sum(std::span(field.data(), &field.at({cells[0] - 1, cells[1] - 1, cells[2] - 1}) + 1));
    }
}

void GridLevel::take_coefficients(const GridLevel& fine) {
    const Cell& fine_cells = fine.grid.whole().high;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        usual_[axis] = grid.whole().high[axis] > 1 ? 0.5 * fine.usual_[axis] : 0;
        for (int other = 0; other < grid.dimension(); ++other) {
            usual_[axis] *= other != axis && fine_cells[other] > 1 ? 2 : 1;
        }
        // A coarse cell's upper face is that of its last children.
        const auto last_child = [&](int cell) { return std::min(2 * cell + 1, fine_cells[axis] - 1); };
        std::vector<double> nearness(static_cast<std::size_t>(grid.whole().high[axis]));
        for (int cell = 0; cell < std::ssize(nearness) && usual_[axis] > 0; ++cell) {
            nearness[cell] = fine.distance(axis, last_child(cell)) / distance(axis, cell);
        }

        beta_[axis].fill(0);
        for_each_row(share_of(fine), [&](const Cell& first, int length) {
            double* const coarse = row_of(beta_[axis], first);
            const Box rows = children_of(first, fine.grid);
            for_each_in(axis == 0 ? rows : rows.layer(axis, last_child(first[axis])), [&](const Cell& child) {
                const double* const faces = row_of(fine.beta_[axis], child);
                if (axis > 0) {
                    add_children(faces, fine_cells[0], {first[0], first[0] + length}, nearness[first[axis]], coarse);
                }
                for (int i = first[0]; i < first[0] + length && axis == 0; ++i) {
                    coarse[i] += nearness[i] * faces[last_child(i)];
                }
            });
        });
        join_shares(fine, beta_[axis]);
        grid.exchange(beta_[axis], 1);
    }
    find_varying_rows();
}

void GridLevel::find_varying_rows() {
    char* varies = row_varies_.data();
    for_each_row(grid.local(), [&](const Cell& first, int length) {
        bool usual = true;
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            for (const double* faces : {&beta_[axis].at(first), &beta_[axis].at(first) - grid.strides()[axis]}) {
                usual = usual && std::all_of(faces, faces + length, [&](double beta) { return beta == usual_[axis]; });
            }
        }
        *varies++ = usual ? 0 : 1;
    });
}

void GridLevel::restrict_from(const GridLevel& fine, const ScalarField& residual) {
    rhs.fill(0);
    vectorized([&, share = share_of(fine)] {
        for_each_row(share, [&](const Cell& first, int length) {
            for_each_in(children_of(first, fine.grid), [&](const Cell& child) {
                add_children(row_of(residual, child), fine.grid.whole().high[0], {first[0], first[0] + length}, 1,
                             row_of(rhs, first));
            });
        });
    });
    join_shares(fine, rhs);
}

void GridLevel::prolong_to(GridLevel& fine) {
    if (grid.ranks().count() > 1) {
        grid.exchange(solution, 1);
    }
    vectorized([&] {
        for_each_row(fine.grid.local(), [&](const Cell& first, int length) {
            const double* const parents = row_of(solution, {0, first[1] / 2, first[2] / 2});
            double* const children = row_of(fine.solution, first);
            // An odd end of the row reaches into a ghost cell, which is filled again before it is read.
#pragma omp simd
            for (Index i = first[0] / 2; i < (first[0] + length + 1) / 2; ++i) {
                children[2 * i] += parents[i];
                children[2 * i + 1] += parents[i];
            }
        });
    });
}

} // namespace meniscus::linalg::detail
