#include <meniscus/linalg/staggered_transfer.hpp>

#include <numeric>
#include <utility>

namespace meniscus::linalg {
namespace {

/// By kind, the weights of the fine values from the one before a cell's children to the one after them.
constexpr std::array<std::array<double, 4>, 4> regular{
    {{0, 1, 1, 0}, {0.25, 0.75, 0.75, 0.25}, {0, 0.5, 1, 0.5}, {0, 0, 1, 0}}};

void add_scaled(const double* from, double factor, IndexRange cells, double* to) {
    loops::for_each_index(cells.low, cells.high, [=](Index i) { to[i] += factor * from[i]; });
}

void add_weighted(const double* from, double factor, const double* weights, IndexRange cells, double* to) {
    loops::for_each_index(cells.low, cells.high, [=](Index i) { to[i] += factor * weights[i] * from[i]; });
}

struct Source {
    const double* row;
    double weight;
};

/// Sums in registers, so it also reads and sets up to `lanes` - 1 cells past the range.
void sum_rows(std::span<const Source> sources, IndexRange cells, double* to) {
    for (Index i = cells.low; i < cells.high; i += lanes) {
        std::array<double, lanes> sum{};
        for (const Source source : sources) {
#pragma omp simd
            for (Index lane = 0; lane < lanes; ++lane) {
                sum[lane] += source.weight * source.row[i + lane];
            }
        }
        std::ranges::copy(sum, to + i);
    }
}

} // namespace

StaggeredTransfer::StaggeredTransfer(const Grid& fine, const Grid& coarse)
    : ranks_(fine.ranks()), fine_(fine.local()), share_(fine.coarsened(coarse.whole().high, false).local()),
      joins_(coarse.ranks().count() < fine.ranks().count()), coarse_cells_(coarse.whole().high),
      regular_end_(fine.whole().high[0] == 2 * coarse_cells_[0] ? coarse_cells_[0] : std::max(coarse_cells_[0] - 2, 0)),
      row_(static_cast<std::size_t>(fine_.high[0] + 2 * margin + lanes)) {
    for (int axis = 0; axis < 3; ++axis) {
        for (const Kind kind : {sum, tangential, normal, last_child}) {
            for (int cell = -1; cell <= coarse_cells_[axis]; ++cell) {
                stencils_[axis][kind].push_back(make_stencil(kind, cell, fine.whole().high[axis], coarse_cells_[axis]));
            }
        }
    }
}

// A linear stencil is the sum over the children, smoothed by (1, 2, 1) / 4 for a tangential component. For the normal
// one, a face between two children lies halfway between two coarse faces, and every other takes its own cell's.
StaggeredTransfer::Stencil StaggeredTransfer::make_stencil(Kind kind, int cell, int fine_cells, int coarse_cells) {
    const auto children = [=](int i) { return i < coarse_cells - 1 ? 2 : fine_cells - 2 * i; };
    const bool ghost = cell < 0 || cell == coarse_cells;
    Stencil stencil{cell == coarse_cells ? fine_cells : std::max(2 * cell, 0), ghost ? 0 : children(cell), {1, 1, 1}};
    if (kind == sum || fine_cells == 1) {
        return stencil;
    }
    if (kind == last_child) {
        return {stencil.first + stencil.count - 1, 1, {1}};
    }
    if (kind == normal) {
        stencil.weights[0] = stencil.count > 1 ? 0.5 : 1;
        if (cell < coarse_cells && children((cell + 1) % coarse_cells) > 1) {
            stencil.weights[stencil.count++] = 0.5;
        }
        return stencil;
    }
    if (ghost) {
        return {cell < 0 ? 0 : fine_cells - 1, 1, {0.25}};
    }
    Stencil smoothed{stencil.first - 1, stencil.count + 2, {}};
    for (int child = 0; child < stencil.count; ++child) {
        smoothed.weights[child] += 0.25;
        smoothed.weights[child + 1] += 0.5;
        smoothed.weights[child + 2] += 0.25;
    }
    return smoothed;
}

template <class Body>
void StaggeredTransfer::for_each_fine_row(int component, const Cell& row, Body body) const {
    const Stencil& y = stencil(1, component, row[1]);
    const Stencil& z = stencil(2, component, row[2]);
    for (int k = 0; k < z.count; ++k) {
        for (int j = 0; j < y.count; ++j) {
            body(Cell{0, y.first + j, z.first + k}, y.weights[j] * z.weights[k]);
        }
    }
}

inline void StaggeredTransfer::restrict_row(int component, const double* fine, double* coarse) const {
    const std::array w = regular[kind_of(0, component)];
    const int end = std::clamp(regular_end_, share_.low[0], share_.high[0]);
#pragma omp simd
    for (Index i = share_.low[0]; i < end; ++i) {
        coarse[i] = w[0] * fine[2 * i - 1] + w[1] * fine[2 * i] + w[2] * fine[2 * i + 1] + w[3] * fine[2 * i + 2];
    }
    for (int i = end; i < share_.high[0]; ++i) {
        const Stencil& x = stencil(0, component, i);
        coarse[i] = std::inner_product(x.weights.begin(), x.weights.begin() + x.count, fine + x.first, 0.0);
    }
}

inline void StaggeredTransfer::add_children(int component, const double* fine, double* coarse) const {
    const double first = regular[kind_of(0, component)][1];
    const int end = std::clamp(regular_end_, share_.low[0], share_.high[0]);
    loops::for_each_index(share_.low[0], end, [=](Index i) { coarse[i] += first * fine[2 * i] + fine[2 * i + 1]; });
    for (int i = end; i < share_.high[0]; ++i) {
        const Stencil& x = stencil(0, component, i);
        coarse[i] = std::accumulate(fine + x.first, fine + x.first + x.count, coarse[i]);
    }
}

inline void StaggeredTransfer::prolong_row(int component, const double* coarse, double* fine) const {
    const std::array w = regular[kind_of(0, component)];
    const int end = std::min(regular_end_, (fine_.high[0] + 1) / 2);
#pragma omp simd
    for (Index i = share_.low[0]; i < end; ++i) {
        fine[2 * i] = w[1] * coarse[i] + w[3] * coarse[i - 1];
        fine[2 * i + 1] = w[2] * coarse[i] + w[0] * coarse[i + 1];
    }
    for (int cell = std::max(2 * end, fine_.low[0]); cell < fine_.high[0]; ++cell) {
        fine[cell] = 0;
        for (int i = std::max(end, share_.low[0]) - 1; i <= share_.high[0]; ++i) {
            const Stencil& x = stencil(0, component, i);
            fine[cell] += cell >= x.first && cell < x.first + x.count ? x.weights[cell - x.first] * coarse[i] : 0;
        }
    }
}

StaggeredTransfer::Hulls::Hulls(const Box& cells, const discrete::FluidRows& fluid)
    : box(cells), rows(static_cast<std::size_t>(cells.layer(0, 0).cells())) {
    for (const auto& [first, length] : fluid.parts()) {
        if (box.layer(0, first[0]).contains(first)) {
            rows[first[1] - box.low[1] + box.extent(1) * (first[2] - box.low[2])].cover({first[0], first[0] + length});
        }
    }
}

inline IndexRange StaggeredTransfer::Hulls::clip(const Cell& row, IndexRange cells) const {
    if (rows.empty()) {
        return cells;
    }
    const IndexRange& hull = rows[row[1] - box.low[1] + box.extent(1) * (row[2] - box.low[2])];
    return {std::max(hull.low, cells.low), std::min(hull.high, cells.high)};
}

void StaggeredTransfer::confine(const discrete::FluidRows& fine, const discrete::FluidRows& coarse) {
    fine_hulls_ = Hulls(fine_, fine);
    coarse_hulls_ = Hulls(share_, coarse);
}

void StaggeredTransfer::restrict_to(int component, const ScalarField& fine, ScalarField& coarse) {
    if (joins_) {
        coarse.fill(0);
    }
    const IndexRange cells{std::max(fine_.low[0] - 2, -1), fine_.high[0] + 2};
    vectorized([&] {
        double* const row = row_.data() + margin;
        for_each_row(share_, [&](const Cell& first, int) {
            double* const out = &coarse.at(first) - first[0];
            if (component < 0) {
                std::fill(out + share_.low[0], out + share_.high[0], 0.0);
                for_each_fine_row(component, first,
                                  [&](const Cell& at, double) { add_children(component, &fine.at(at), out); });
                return;
            }
            const IndexRange wanted = coarse_hulls_.clip(first, {share_.low[0], share_.high[0]});
            if (wanted.empty()) {
                return;
            }
            std::array<Source, 25> sources;
            Source* last = sources.data();
            for_each_fine_row(component, first, [&](const Cell& at, double weight) {
                *last++ = {&fine.at(at), weight};
            });
            const IndexRange read{std::max(2 * wanted.low - 1, cells.low), std::min(2 * wanted.high + 2, cells.high)};
            sum_rows({sources.data(), last}, coarse_hulls_.rows.empty() ? cells : read, row);
            restrict_row(component, row, out);
        });
    });
    if (joins_) {
        const Cell& counts = coarse.layout().box().high;
        ranks_.sum(std::span(coarse.data(), &coarse.at({counts[0] - 1, counts[1] - 1, counts[2] - 1}) + 1));
    }
}

void StaggeredTransfer::add_prolonged(int component, const ScalarField& coarse, ScalarField& fine,
                                      const ScalarField& weights) {
    Box parents;
    for (int axis = 0; axis < 3; ++axis) {
        const int ghosts = axis < coarse.layout().dimension() ? 1 : 0;
        parents.low[axis] = share_.low[axis] - ghosts;
        parents.high[axis] = share_.high[axis] + ghosts;
    }
    const IndexRange cells{fine_.low[0], fine_.high[0]};
    vectorized([&] {
        double* const row = row_.data() + margin;
        for_each_row(parents, [&](const Cell& first, int) {
            bool is_ready = false;
            for_each_fine_row(component, first, [&](const Cell& at, double weight) {
                const IndexRange own =
                    fine_.contains({cells.low, at[1], at[2]}) ? fine_hulls_.clip(at, cells) : IndexRange{};
                if (own.empty()) {
                    return;
                }
                if (!std::exchange(is_ready, true)) {
                    prolong_row(component, &coarse.at(first) - first[0], row);
                }
                if (weights.data() != nullptr) {
                    add_weighted(row, weight, &weights.at(at), own, &fine.at(at));
                } else {
                    add_scaled(row, weight, own, &fine.at(at));
                }
            });
        });
    });
}

} // namespace meniscus::linalg
