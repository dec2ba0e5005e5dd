#include <meniscus/numerics/detail/face_search.hpp>

#include "lane_bits.hpp"

#include <meniscus/loops.hpp>

namespace meniscus::numerics::detail {
namespace {

constexpr Index word_bits = 64;

/// The distance in memory from a patch's first halo cell to its index 0.
Index lead_of(const Patch& patch) {
    return -patch.layout().index(patch.layout().with_halo().low);
}

/// The length of a patch's array, with room for a run from its last cell.
std::size_t length_of(const Patch& patch) {
    return static_cast<std::size_t>(patch.strides()[2] * patch.layout().with_halo().extent(2) + lanes);
}

/// Sets `bits` in an array of words, from a position on.
void mark(std::uint64_t* words, Index position, std::uint64_t bits) {
    const auto shift = static_cast<std::uint64_t>(position) % word_bits;
    std::uint64_t* const word = words + static_cast<std::uint64_t>(position) / word_bits;
    word[0] |= bits << shift;
    word[1] |= bits >> 1 >> (word_bits - 1 - shift);
}

/// Clears the words, and lists positions from which runs of `lanes` cover all bits that were set.
void take_runs(std::span<std::uint64_t> words, Index lead, std::vector<Index>& runs) {
    runs.clear();
    for (std::size_t w = 0; w + 1 < words.size(); ++w) {
        while (words[w] != 0) {
            const int shift = std::countr_zero(words[w]);
            runs.push_back(static_cast<Index>(w) * word_bits + shift - lead);
            words[w] &= ~(lane_bits << shift);
            words[w + 1] &= ~(lane_bits >> 1 >> (word_bits - 1 - shift));
        }
    }
}

/// `bit` if one value is under the width and the other over its negative. With no width, that is a crossing.
std::uint64_t if_wanted(double low, double high, double width, std::uint64_t bit) {
    const double least = low < high ? low : high;
    const double most = low > high ? low : high;
    const std::uint64_t under = least < width ? bit : 0;
    const std::uint64_t over = most >= -width ? bit : 0;
    return under & over;
}

/// The bits of the wanted upper faces of `lanes` cells, given the strides along y and z.
std::uint64_t wanted_faces(const double* phi, Index y, Index z, double width) {
    std::uint64_t bits = 0;
#pragma omp simd reduction(| : bits)
    for (std::uint64_t lane = 0; lane < lanes; ++lane) {
        const std::uint64_t bit = bit_of_lane[lane];
        bits |= if_wanted(phi[lane], (phi + 1)[lane], width, bit) |
                if_wanted(phi[lane], (phi + y)[lane], width, bit << lanes) |
                if_wanted(phi[lane], (phi + z)[lane], width, bit << 2 * lanes);
    }
    return bits;
}

} // namespace

double* FaceSearch::array_like(const Patch& patch, std::vector<double>& storage) {
    storage.resize(std::max(storage.size(), length_of(patch)));
    return storage.data() + lead_of(patch);
}

void FaceSearch::find(const LevelSets& level_sets, const Patch& patch, double width) {
    // Most of the band lies outside the droplet's bounds, where no face is crossed, and reading it is the main cost.
    const Box near = width > 0 ? patch.box() : level_sets.bounds(patch, 1);
    faces_.resize(patch.band.size());
    std::size_t found = 0;
    vectorized([&patch, &found, near, width, faces = faces_.data(), dimension = patch.layout().dimension()] {
        const Index y = patch.strides()[1];
        const Index z = dimension == 3 ? patch.strides()[2] : 0;
        const std::uint64_t first_lanes = 1U | 1U << lanes | (dimension == 3 ? 1U << 2 * lanes : 0);
        std::size_t count = 0;
        for (const Span& span : patch.band) {
            if (intersection(near, Box{{}, {span.count, 1, 1}}.shifted(span.cell)).empty()) {
                continue;
            }
            const double* const phi = patch.phi.data() + span.index;
            __builtin_prefetch(phi + 3 * z + lanes / 2);
            const std::uint64_t bits = wanted_faces(phi, y, z, width) & ((1U << span.count) - 1) * first_lanes;
            faces[count] = {span.index, span.grid_index, bits};
            count += bits != 0 ? 1 : 0;
        }
        found = count;
    });
    faces_.resize(found);
}

std::span<const Index> FaceSearch::runs(const Patch& patch, std::span<const PatchFace> further, bool with_neighbours) {
    const int dimension = patch.layout().dimension();
    const std::size_t words = length_of(patch) / word_bits + 2;
    marks_.resize(std::max(marks_.size(), words));

    const Index lead = lead_of(patch);
    const Strides s = patch.strides();
    const auto mark_row = [&, marks = marks_.data()](Index first, std::uint64_t bits) {
        if (!with_neighbours) {
            mark(marks, lead + first, bits);
            return;
        }
        for_each_row(Box{{0, 0, 0}, {1, 1, 1}}.grown(1, dimension), [&](const Cell& offset, int) {
            mark(marks, lead + first - 1 + offset[1] * s[1] + offset[2] * s[2], bits | bits << 1 | bits << 2);
        });
    };
    for (const SpanFaces& faces : faces_) {
        const auto along = [&](int axis) { return faces.bits >> (lanes * axis) & lane_bits; };
        mark_row(faces.index, along(0) | along(0) << 1 | along(1) | along(2));
        for (int axis = 1; axis < dimension; ++axis) {
            mark_row(faces.index + s[axis], along(axis));
        }
    }
    for (const PatchFace& face : further) {
        mark_row(face.index, 1);
        mark_row(face.index + s[face.axis], 1);
    }
    take_runs(std::span(marks_).first(words), lead, runs_);
    return runs_;
}

} // namespace meniscus::numerics::detail
