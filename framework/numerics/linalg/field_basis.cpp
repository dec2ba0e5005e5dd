#include <meniscus/linalg/field_basis.hpp>

namespace meniscus::linalg {

FieldBasis::FieldBasis(const Grid& grid, const discrete::FluidRows& rows)
    : cells_(blocks_of(grid, rows, 0)), with_halo_(blocks_of(grid, rows, 1)) {}

std::vector<FieldBasis::Block> FieldBasis::blocks_of(const Grid& grid, const discrete::FluidRows& rows, int halo) {
    // The values of a field that fit the first cache, and those that cost less than the start of another loop.
    constexpr Index longest_block = 512;
    constexpr Index longest_gap = 2 * Index{lanes} - 1;
    std::vector<Block> parts;
    for (const auto& [first, length] : rows.parts()) {
        for_each_row(Box{{}, {length, 1, 1}}.shifted(first).grown(halo, grid.dimension()),
                     [&](const Cell& row, int count) {
                         parts.push_back({grid.index(row), grid.index(row) + count});
                     });
    }
    std::ranges::sort(parts, {}, &Block::begin);
    std::vector<Block> blocks;
    for (const Block& part : parts) {
        if (blocks.empty() || part.begin > blocks.back().end + longest_gap) {
            blocks.push_back(part);
        }
        Block last = {blocks.back().begin, std::max(blocks.back().end, part.end)};
        blocks.pop_back();
        for (; last.begin < last.end; last.begin += longest_block) {
            blocks.push_back({last.begin, std::min(last.begin + longest_block, last.end)});
        }
    }
    return blocks;
}

void FieldBasis::add_products(Fields xs, const double* y, std::span<double> sums) const {
    vectorized([=, this] {
        for (const Block block : cells_) {
            for (std::size_t n = 0; n < xs.size(); ++n) {
                const double* const x = xs[n];
                double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
                for (Index i = block.begin; i < block.end; ++i) {
                    sum += x[i] * y[i];
                }
                sums[n] += sum;
            }
        }
    });
}

void FieldBasis::combine(double* x, double own, std::span<const double> factors, Fields xs) const {
    vectorized([=, this] {
        for (const Block block : with_halo_) {
            for (std::size_t n = 0; n < xs.size(); ++n) {
                loops::for_each_index(block.begin, block.end,
                                      [x, kept = n == 0 ? own : 1, factor = factors[n], y = xs[n]](Index i) {
                                          x[i] = kept * x[i] + factor * y[i];
                                      });
            }
        }
    });
}

} // namespace meniscus::linalg
