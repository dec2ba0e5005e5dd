#include <meniscus/level_sets.hpp>

#include <sys/mman.h>

#include <cstdlib>
#include <cstring>
#include <new>
#include <utility>

namespace meniscus {
namespace {

constexpr std::size_t line_bytes = lanes * sizeof(double);
constexpr std::size_t huge_page_bytes = std::size_t{1} << 21;

std::size_t round_up(std::size_t value, std::size_t multiple) {
    return (value + multiple - 1) / multiple * multiple;
}

/// A kernel reads many large fields at one index. If they all began at the same place in a page they would fight over
/// a few cache sets, so each begins at a line of its own, picked by hashing its address.
constexpr std::size_t most_skipped_lines = 512;
std::size_t lines_to_skip(const void* memory) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    return ((reinterpret_cast<std::uintptr_t>(memory) >> 12) * golden_ratio >> 40) % most_skipped_lines;
}

/// The values before the first cell, and from it on.
std::size_t values_before(const Layout& layout) {
    return static_cast<std::size_t>(-layout.index(layout.with_halo().low));
}
std::size_t values_after(const Layout& layout) {
    return static_cast<std::size_t>(layout.strides()[2] * layout.with_halo().extent(2)) - values_before(layout) +
           2 * std::size_t{lanes};
}

/// Where the first cell lies in a field's storage: at the start of a cache line.
std::size_t lead_of(const Layout& layout) {
    return round_up(values_before(layout), lanes) + lanes;
}

/// No rows, as a box that widens to just those that it takes in.
Box none_of(const Box& rows) {
    return {{rows.low[0], rows.high[1], rows.high[2]}, {rows.high[0], rows.low[1], rows.low[2]}};
}

} // namespace

ScalarField::ScalarField(const Layout& layout) : ScalarField(layout, true) {}

ScalarField::ScalarField(const Layout& layout, bool huge_pages) : layout_(layout) {
    const std::size_t bytes = size_of(layout) * sizeof(double);
    std::size_t skipped = 0;
    if (bytes < huge_page_bytes) {
        memory_ = {std::aligned_alloc(line_bytes, bytes), Release{0}};
        if (!memory_) {
            throw std::bad_alloc();
        }
        std::memset(memory_.get(), 0, bytes);
    } else {
        const std::size_t mapped = bytes + most_skipped_lines * line_bytes;
        void* memory = mmap(nullptr, mapped, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (memory == MAP_FAILED) {
            throw std::bad_alloc();
        }
        memory_ = {memory, Release{mapped}};
        has_small_pages_ = !huge_pages;
        madvise(memory, mapped, huge_pages ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
        skipped = lines_to_skip(memory) * lanes;
    }
    data_ = static_cast<double*>(memory_.get()) + skipped + lead_of(layout);
}

ScalarField::ScalarField(const Layout& layout, std::span<double> storage)
    : layout_(layout), data_(storage.data() + lead_of(layout)) {}

std::size_t ScalarField::size_of(const Layout& layout) {
    return round_up(lead_of(layout) + values_after(layout), lanes);
}

std::span<double> ScalarField::storage() {
    return {data_ - lead_of(layout_), size_of(layout_)};
}

void ScalarField::take_huge_pages() {
    if (std::exchange(has_small_pages_, false)) {
        madvise(memory_.get(), memory_.get_deleter().mapped_bytes, MADV_HUGEPAGE);
        madvise(memory_.get(), memory_.get_deleter().mapped_bytes, MADV_DONTNEED);
    }
}

void ScalarField::Release::operator()(void* memory) const {
    if (mapped_bytes > 0) {
        munmap(memory, mapped_bytes);
    } else {
        std::free(memory);
    }
}

void ScalarField::fill(double value) {
    std::fill(data_ - values_before(layout_), data_ + values_after(layout_), value);
}

VectorField::VectorField(const Layout& layout) {
    for (int axis = 0; axis < layout.dimension(); ++axis) {
        components_[axis] = ScalarField(layout);
    }
}

MaterialField::MaterialField(const Layout& layout)
    : excess_{ScalarField(layout, false)}, rows_(layout.with_halo()), varying_(none_of(rows_)),
      ranges_(static_cast<std::size_t>(Index{rows_.extent(1)} * rows_.extent(2))) {}

void MaterialField::reset(double background) {
    background_ = background;
    keep_cells_alone();
    Index opened = 0;
    for_each_row(std::exchange(varying_, none_of(rows_)), [&](Cell first, int) {
        IndexRange& range = ranges_[row(first)];
        if (!range.empty()) {
            first[0] = range.low;
            opened += range.high - range.low;
            for (ScalarField& excess : excess_) {
                if (excess.data() != nullptr) {
                    std::fill_n(&excess.at(first), range.high - range.low, 0.0);
                }
            }
            range = {};
        }
    });
    // Among many droplets nearly every page is in use anyway, and small ones would miss the address cache at each row.
    for (ScalarField& excess : excess_) {
        if (5 * opened > layout().box().cells()) {
            excess.take_huge_pages();
        }
    }
}

void MaterialField::add_edges() {
    has_faces_ = false;
    allocate(layout().dimension() == 3 ? 4 : 2);
}

void MaterialField::add_faces() {
    has_faces_ = true;
    allocate(1 + layout().dimension());
}

void MaterialField::allocate(int parts) {
    parts_ = parts;
    for (int part = 1; part < parts_; ++part) {
        if (excess_[part].data() == nullptr) {
            excess_[part] = ScalarField(layout(), false);
        }
    }
}

} // namespace meniscus
