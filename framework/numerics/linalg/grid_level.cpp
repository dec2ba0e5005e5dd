#include "grid_level.hpp"

namespace meniscus::linalg::detail {
namespace {

/// Each rank works through the whole of a level this small sooner than it could exchange the halos.
constexpr Index most_replicated_cells = 2048;

} // namespace

GridLevel::GridLevel(const Grid& own, const Cell& finest_cells, int depth)
    : grid(own), rhs(depth > 0 ? ScalarField(own.layout()) : ScalarField()), solution(own.layout()),
      spare(own.layout()), finest_cells_(finest_cells), depth_(depth), beta_(own.layout()),
      row_varies_(static_cast<std::size_t>(own.local().layer(0, 0).cells())) {}

GridLevel GridLevel::coarser() const {
    Cell cells{};
    bool starves_a_rank = false;
    for (int axis = 0; axis < 3; ++axis) {
        cells[axis] = (grid.whole().high[axis] + 1) / 2;
        const std::vector<int>& cuts = grid.cuts(axis);
        for (std::size_t part = 1; part + 1 < cuts.size(); ++part) {
            starves_a_rank = starves_a_rank || cuts[part] / 2 == cuts[part - 1] / 2;
        }
    }
    return {grid.coarsened(cells, starves_a_rank || Box{{}, cells}.cells() <= most_replicated_cells), finest_cells_,
            depth_ + 1};
}

void GridLevel::set_density(const MaterialField& rho) {
    const double usual = 1 / rho.background();
    const bool all_change = usual != std::ranges::max(usual_);
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        usual_[axis] = grid.whole().high[axis] > 1 ? usual : 0;
    }
    vectorized([&, faces = rho.on_faces()] {
        char* varies = row_varies_.data();
        for_each_row(grid.local(), [&](const Cell& first, int length) {
            const bool varied = *varies != 0;
            *varies = rho.varying_near(first, length).empty() ? 0 : 1;
            if (*varies++ == 0 && !varied && !all_change) {
                return;
            }
            for (int axis = 0; axis < grid.dimension(); ++axis) {
                double* const beta = &beta_[axis].at(first);
                const double open = usual_[axis] > 0 ? 1 : 0;
                const Index row = grid.index(first);
#pragma omp simd
                for (Index i = 0; i < length; ++i) {
                    beta[i] = open / (faces.background + faces.excess(axis, row + i));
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

void GridLevel::take_coefficients(const GridLevel& fine, StaggeredTransfer& transfer) {
    const Cell& fine_cells = fine.grid.whole().high;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        usual_[axis] = grid.whole().high[axis] > 1 ? 0.5 * fine.usual_[axis] : 0;
        for (int other = 0; other < grid.dimension(); ++other) {
            usual_[axis] *= other != axis && fine_cells[other] > 1 ? 2 : 1;
        }
        std::vector<double> nearness(static_cast<std::size_t>(grid.whole().high[axis]));
        for (int cell = 0; cell < std::ssize(nearness) && usual_[axis] > 0; ++cell) {
            nearness[cell] = fine.distance(axis, std::min(2 * cell + 1, fine_cells[axis] - 1)) / distance(axis, cell);
        }

        transfer.restrict_to(StaggeredTransfer::in_faces(axis), fine.beta_[axis], beta_[axis]);
        for_each_row(grid.local(), [&](const Cell& first, int length) {
            const double* const factors = &nearness[first[axis]];
            double* const beta = &beta_[axis].at(first);
            loops::for_each_index(0, length, [=](Index i) { beta[i] *= axis == 0 ? factors[i] : *factors; });
        });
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

} // namespace meniscus::linalg::detail
