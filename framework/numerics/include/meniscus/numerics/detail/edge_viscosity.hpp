/// The viscosity on the edges of cells, where the shear stresses act.
#pragma once

#include <meniscus/numerics/detail/face_fluid.hpp>

namespace meniscus::numerics::detail {

/// They are the field's own, or else means of its cells. Four faces use each edge, and a harmonic mean costs a
/// division, so the means of the rows just behind are kept.
template <int Dimension>
class EdgeViscosity {
public:
    static constexpr int planes = Dimension == 3 ? 3 : 1;
    /// The excess over the background in a row, plane by plane.
    using Row = std::array<const double*, planes>;

    /// It remembers two layers of `rows` rows.
    EdgeViscosity(const MaterialField& viscosity, int rows, std::vector<double>& memory)
        : viscosity_(viscosity), rows_(rows), pitch_(viscosity.layout().strides()[1] + 2 * Index{lanes}),
          known_(2 * static_cast<std::size_t>(rows)) {
        memory.resize(known_.size() * planes * pitch_);
        values_ = memory.data();
    }

    /// The edges at the upper ends of the cells `part` of a row, and of the cell before them.
    Row row(const Cell& first, IndexRange part) {
        const double* const means = viscosity_.parts() > 1 ? nullptr : means_in(first, part);
        Row edges{};
        for (int plane = 0; plane < planes; ++plane) {
            edges[plane] = means == nullptr ? &viscosity_.excess(plane + 1).at(first) : means + plane * pitch_;
        }
        return edges;
    }

private:
    const double* means_in(const Cell& first, IndexRange part) {
        const int slot = Dimension == 3 ? (first[2] & 1) * rows_ + (first[1] + rows_) % rows_ : first[1] & 1;
        double* const edges = values_ + Index{slot} * planes * pitch_ + lanes;
        Known& known = known_[slot];
        if (known.first != first || known.part.low > part.low || known.part.high < part.high) {
            known = {first, part};
            if (viscosity_.edge_mean == Mean::harmonic) {
                fill<Mean::harmonic>(first, part, edges);
            } else {
                fill<Mean::arithmetic>(first, part, edges);
            }
        }
        return edges;
    }

    struct Known {
        Cell first{};
        IndexRange part;
    };

    template <Mean EdgeMean>
    void fill(const Cell& first, IndexRange part, double* edges) const {
        const double* const excess = &viscosity_.excess().at(first);
        const double background = viscosity_.background();
        const Strides s = viscosity_.layout().strides();
        const Index pitch = pitch_;
        const auto edge = [=](Index i, Index a, Index b) {
            return mean_edge_excess(EdgeMean, background, excess + i, a, b);
        };
        for (Index chunk = part.low - 1; chunk < part.high; chunk += lanes) {
#pragma omp simd
            for (Index lane = 0; lane < lanes; ++lane) {
                const Index i = chunk + lane;
                edges[i] = edge(i, 1, s[1]);
                if constexpr (Dimension == 3) {
                    edges[i + pitch] = edge(i, 1, s[2]);
                    edges[i + 2 * pitch] = edge(i, s[1], s[2]);
                }
            }
        }
    }

    const MaterialField& viscosity_;
    int rows_;
    Index pitch_;
    std::vector<Known> known_;
    double* values_;
};

} // namespace meniscus::numerics::detail
