/// The materials as the coefficients of the finest level, with no copy.
#pragma once

#include "stress_stencil.hpp"

namespace meniscus::stokes {

/// A row is ambient fluid but for one range, and outside that a sweep loads no coefficient.
class RowMaterials {
public:
    explicit RowMaterials(const Grid& grid) : layout_(grid.layout()) {}

    /// m = `inertia` rho. They need one layer of ghost cells, and must last while this is in use.
    void set(const MaterialField& rho, const MaterialField& mu, double inertia);

    /// Calls `body(dimension, begin, end, fluid)` for the parts of each row, in a vectorized kernel.
    template <class Dimension, class Body>
    void for_each_part(Dimension dimension, Body body) const {
        vectorized([=, this, ambient = ambient_, mixed = NearDroplets<Dimension::value>{ambient_, inertia_, excess_}] {
            const IndexRange* near = varying_.data();
            for_each_row(layout_.box(), [&](const Cell& first, int length) {
                const Index row = layout_.index(first);
                for (IndexRange part{0, near->low}; part.low < length;
                     part = {std::max(near->high, part.high), length}) {
                    if (!part.empty()) {
                        body(dimension, row + part.low, row + part.high, ambient);
                    }
                }
                if (!near->empty()) {
                    body(dimension, row + near->low, row + near->high, mixed);
                }
                ++near;
            });
        });
    }

private:
    /// For a viscosity that has no values on edges.
    const MaterialField& average_to_edges(const MaterialField& mu);

    Layout layout_;
    Uniform ambient_{};
    double inertia_ = 0;
    Stored excess_{};
    std::vector<IndexRange> varying_;
    std::optional<MaterialField> edges_;
};

} // namespace meniscus::stokes
