#include <meniscus/numerics/detail/face_search.hpp>

namespace meniscus::numerics::detail {
namespace {

constexpr Index word_bits = 64;
constexpr std::uint64_t lane_bits = (1U << lanes) - 1;

/// Sets `bits` in an array of words, from a position on.
void mark(std::uint64_t* words, Index position, std::uint64_t bits) {
    const auto shift = static_cast<std::uint64_t>(position) % word_bits;
    std::uint64_t* const word = words + static_cast<std::uint64_t>(position) / word_bits;
    word[0] |= bits << shift;
    word[1] |= bits >> 1 >> (word_bits - 1 - shift);
}

/// Clears the words, and lists positions from which runs of `lanes` cover all bits that were set.
void take_runs(std::span<std::uint64_t> words, Index lead, std::vector<Span>& runs) {
    runs.clear();
    for (std::size_t w = 0; w + 1 < words.size(); ++w) {
        while (words[w] != 0) {
            const int shift = std::countr_zero(words[w]);
            runs.push_back({static_cast<Index>(w) * word_bits + shift - lead, 0, {}, lanes});
            words[w] &= ~(lane_bits << shift);
            words[w + 1] &= ~(lane_bits >> 1 >> (word_bits - 1 - shift));
        }
    }
}

} // namespace

double* FaceSearch::array_like(const Patch& patch, std::vector<double>& storage) {
    storage.resize(std::max(storage.size(), ScalarField::size_of(patch.layout())));
    return ScalarField(patch.layout(), storage).data();
}

void FaceSearch::find(const LevelSets& level_sets, const Patch& patch, double width) {
    // Most of the band lies outside the droplet's bounds, where no face is crossed, and reading it is the main cost.
    const Box near = width > 0 ? patch.box() : level_sets.bounds(patch, 1);
    // One value is under the width and the other over its negative. With no width, that is a crossing.
    const auto is_wanted = [phi = patch.phi.data(), width](Index stride) {
        return [=](BandCell i) {
            const double low = phi[i.index];
            const double high = phi[i.index + stride];
            return ((low < high ? low : high) < width) & ((low > high ? low : high) >= -width);
        };
    };
    const bool has_z = patch.layout().dimension() == 3;
    const auto kernel = [is_wanted, y = patch.strides()[1], z = has_z ? patch.strides()[2] : 0,
                         axes = has_z ? ~0U : (1U << 2 * lanes) - 1](const loops::BandSpan& span, auto emit) {
        if (const std::uint64_t bits = span.where(is_wanted(1), is_wanted(y), is_wanted(z)) & axes; bits != 0) {
            emit({span.index, span.grid_index, bits});
        }
    };
    faces_.clear();
    loops::compact(loops::SpansWithin{patch.band, near}, faces_, kernel, loops::Uncached(patch.phi, 2));
}

std::span<const Span> FaceSearch::runs(const Patch& patch, std::span<const PatchFace> further, bool with_neighbours) {
    const int dimension = patch.layout().dimension();
    const std::size_t words = ScalarField::size_of(patch.layout()) / word_bits + 2;
    marks_.resize(std::max(marks_.size(), words));

    const Index lead = -patch.layout().index(patch.layout().with_halo().low);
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
