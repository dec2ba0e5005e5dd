#include "row_materials.hpp"

#include <meniscus/numerics/materials.hpp>

namespace meniscus::stokes {

void RowMaterials::set(const MaterialField& rho, const MaterialField& mu, double inertia) {
    const MaterialField& edges = mu.parts() > 1 ? mu : average_to_edges(mu);
    const double m = inertia * rho.background();
    inertia_ = inertia;
    ambient_ = {layout_.strides(), m, mu.background(),
                1 / (m / inertial_eigenvalue + 8 * layout_.dimension() * mu.background())};
    excess_ = {layout_.strides(),
               rho.excess().data(),
               {mu.excess().data(), edges.excess(1).data(), edges.excess(2).data(), edges.excess(3).data()},
               {}};
    varying_.clear();
    for_each_row(layout_.box(), [&](const Cell& first, int length) {
        IndexRange near = rho.varying_near(first, length);
        near.cover(mu.varying_near(first, length));
        // Whole registers keep the loads of all three parts of the row aligned.
        varying_.push_back(near.empty()
                               ? IndexRange{length, length}
                               : IndexRange{(near.low - first[0]) / lanes * lanes,
                                            std::min((near.high - first[0] + lanes - 1) / lanes * lanes, length)});
    });
}

const MaterialField& RowMaterials::average_to_edges(const MaterialField& mu) {
    MaterialField& edges = edges_ ? *edges_ : edges_.emplace(layout_);
    edges.reset(mu.background());
    edges.add_edges();
    const int dimension = layout_.dimension();
    Box cells = layout_.box().grown(1, dimension);
    cells.high = layout_.box().high;
    vectorized([&, s = layout_.strides(), mean = mu.edge_mean, usual = mu.background()] {
        for_each_row(cells, [&](Cell first, int length) {
            const IndexRange near = mu.varying_near(first, length);
            const int count = near.high - near.low;
            first[0] = near.low;
            for (int part = 1; part < edges.parts() && count > 0; ++part) {
                const Index a = s[part == 3 ? 1 : 0];
                const Index b = s[part == 1 ? 1 : 2];
                const double* const x = &mu.excess().at(first);
                double* const out = edges.open(first, count, part);
#pragma omp simd
                for (Index i = 0; i < count; ++i) {
                    out[i] = numerics::edge_mean(mean, usual + x[i], usual + x[i + a], usual + x[i + b],
                                                 usual + x[i + a + b]) -
                             usual;
                }
            }
        });
    });
    return edges;
}

} // namespace meniscus::stokes
