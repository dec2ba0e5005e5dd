#include <meniscus/discrete/stress.hpp>

#include <meniscus/loops/views.hpp>

namespace meniscus::discrete {

const MaterialField& EdgeViscosity::means_of(const MaterialField& mu) {
    const Layout& layout = mu.layout();
    MaterialField& means = means_ ? *means_ : means_.emplace(layout);
    means.reset(mu.background());
    means.add_edges();
    Box cells = layout.box().grown(1, layout.dimension());
    cells.high = layout.box().high;
    const auto fill = [&](auto mean) {
        for_each_row(intersection(cells, mu.varying().grown(1, layout.dimension())), [&](Cell first, int length) {
            const IndexRange near = mu.varying_near(first, length);
            const int count = near.high - near.low;
            first[0] = near.low;
            for (int part = 1; part < means.parts() && count > 0; ++part) {
                const loops::MaterialView row{mu.background(), {&mu.excess().at(first)}};
                const Index a = layout.strides()[part == 3 ? 1 : 0];
                const Index b = layout.strides()[part == 1 ? 1 : 2];
                double* const excess = means.open(first, count, part);
                loops::for_each_index(
                    0, count, [=](Index i) { excess[i] = numerics::edge_mean(mean, row, i, a, b) - row.background; });
            }
        });
    };
    vectorized([&] {
        if (mu.edge_mean == Mean::harmonic) {
            fill(std::integral_constant<Mean, Mean::harmonic>{});
        } else {
            fill(std::integral_constant<Mean, Mean::arithmetic>{});
        }
    });
    return means;
}

} // namespace meniscus::discrete
