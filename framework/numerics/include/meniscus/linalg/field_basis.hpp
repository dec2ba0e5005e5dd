/// The products and sums of many fields, as a Krylov method needs them.
#pragma once

#include <meniscus/discrete/fluid_rows.hpp>

namespace meniscus::linalg {

/// It goes block by block, so that one field's block stays in cache while the whole basis passes it. It covers some
/// rows and the short gaps between them, ghost cells too.
class FieldBasis {
public:
    using Fields = std::span<const double* const>;

    FieldBasis(const Grid& grid, const discrete::FluidRows& rows);

    /// sums[n] += xs[n] . y, on this rank. y must be zero outside the rows.
    void add_products(Fields xs, const double* y, std::span<double> sums) const;
    /// x = own x + the sum of factors[n] xs[n], with a layer of ghost cells. Without any xs it leaves x as it is.
    void combine(double* x, double own, std::span<const double> factors, Fields xs) const;

private:
    struct Block {
        Index begin;
        Index end;
    };

    [[nodiscard]] static std::vector<Block> blocks_of(const Grid& grid, const discrete::FluidRows& rows, int halo);

    std::vector<Block> cells_;
    std::vector<Block> with_halo_;
};

} // namespace meniscus::linalg
