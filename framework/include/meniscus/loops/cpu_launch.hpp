/// The launch functions for vector units. Lanes, prefetching and the fast path for uniform fluid live here.
#pragma once

#include <meniscus/detail/magnitude.hpp>
#include <meniscus/loops.hpp>
#include <meniscus/loops/views.hpp>

namespace meniscus::loops {

class CpuLaunch {
public:
    static constexpr bool on_gpu = false;
    /// Lists that name nearly the same faces should go through the cache together, in parts of this length.
    static constexpr std::size_t list_part = 2048;

    explicit CpuLaunch(const Grid& grid) : grid_(&grid) {}

    [[nodiscard]] static const double* read(const ScalarField& field) { return field.data(); }
    [[nodiscard]] static double* write(ScalarField& field) { return field.data(); }
    [[nodiscard]] static VectorView<const double> read(const VectorField& u) {
        return {u[0].data(), u[1].data(), u[2].data()};
    }
    [[nodiscard]] static VectorView<double> write(VectorField& u) { return {u[0].data(), u[1].data(), u[2].data()}; }
    [[nodiscard]] static MaterialView read(const MaterialField& field) {
        MaterialView view{field.background(), {}};
        for (int part = 0; part < field.parts(); ++part) {
            view.excess[part] = field.excess(part).data();
        }
        return view;
    }
    template <class T>
    [[nodiscard]] static const T* read(std::span<const T> list) {
        return list.data();
    }

    /// Work arrays, whose values have no meaning at first. `memory` is kept from step to step.
    [[nodiscard]] double* scratch(ScalarField& memory) const {
        if (memory.data() == nullptr) {
            memory = ScalarField(grid_->layout());
        }
        return memory.data();
    }
    [[nodiscard]] static double* scratch(Slots& memory, const Batch& batch) { return memory.fit(batch); }

    /// The batches for `update_bands`, and the filling of their halos. Here each is small enough to stay in cache.
    [[nodiscard]] static std::vector<Batch> batches(LevelSets& level_sets) { return level_sets.batches(); }
    static void exchange(LevelSets& level_sets, const Batch& batch) { level_sets.exchange(batch); }

    /// Calls `kernel(index)` for each cell of a box.
    template <class Kernel>
    void cells(const Box& box, Kernel kernel, const Wraps& wraps = {}) const {
        rows(box, wraps, [kernel](Index begin, Index end) { for_each_index(begin, end, kernel); });
    }

    /// The same, for a kernel that returns a Vector. Gives the largest magnitude of each entry, or a NaN among them.
    template <class Kernel>
    [[nodiscard]] Vector peaks(const Box& box, Kernel kernel, const Wraps& wraps = {}) const {
        using namespace meniscus::detail;
        std::array<Magnitude, 3> peak{};
        rows(box, wraps, [kernel, &peak](Index begin, Index end) {
            std::array<Magnitude, 3> most = peak;
            for_each_index(begin, end, [&](Index i) {
                const Vector value = kernel(i);
                for_each_axis<3>([&](auto a) { most[a] = larger(most[a], magnitude(value[a])); });
            });
            peak = most;
        });
        return {value_of(peak[0]), value_of(peak[1]), value_of(peak[2])};
    }

    /// Calls `kernel(index)` for this rank's cells, but may skip those around which a material has its background.
    template <class Kernel>
    void cells_near(const MaterialField& material, Kernel kernel) const {
        vectorized([&grid = *grid_, &material, kernel] {
            const Box near = intersection(grid.local(), material.varying().grown(1, grid.dimension()));
            for_each_row(near, [&](const Cell& first, int length) {
                const IndexRange part = material.varying_near(first, length);
                const Index row = grid.index(first) - first[0];
                for_each_index(row + part.low, row + part.high, kernel);
            });
        });
    }

    /// Adds `kernel(jump)` to each jump's face, in the list's order. `beside` is what the kernel reads there, or null.
    template <class Kernel>
    static void scatter(std::span<const Jump> jumps, double* faces, Kernel kernel,
                        std::array<const double*, 2> beside) {
        constexpr std::size_t ahead = 32;
        for (std::size_t n = 0; n < jumps.size(); ++n) {
            const Index coming = jumps[std::min(n + ahead, jumps.size() - 1)].face;
            __builtin_prefetch(faces + coming);
            if (beside[0] != nullptr) {
                __builtin_prefetch(beside[0] + coming);
                __builtin_prefetch(beside[1] + coming);
            }
            faces[jumps[n].face] += kernel(jumps[n]);
        }
    }

    /// Sets phi to `kernel(point, fields)` in the bands of a batch, clamped to the band's width. The kernel sees the
    /// old phi, and the grid's `fields`, none or one for each axis, under `point.index`. `next` is a work array.
    template <std::size_t Count, class Kernel>
    void update_bands(LevelSets& level_sets, const Batch& batch, double* next, std::array<const double*, Count> fields,
                      Kernel kernel) const {
        Index first_slot = 0;
        for (Patch& patch : batch.patches) {
            gather(patch, first_slot, next, fields, kernel);
            update_band(patch, level_sets.band(), [values = next + first_slot](BandCell i) { return values[i.slot]; });
            first_slot += static_cast<Index>(patch.slots());
        }
    }

    /// As `loops::compact`.
    template <class Range, class Lists, class Kernel>
    static void compact(const Range& range, Lists& lists, Kernel kernel) {
        loops::compact(range, lists, kernel);
    }

private:
    template <class Body>
    void rows(const Box& box, const Wraps& wraps, Body row) const {
        const bool wraps_after =
            std::ranges::any_of(wraps.after, [](const Wrap& wrap) { return wrap.low + wrap.high > 0; });
        vectorized([&layout = grid_->layout(), box, wraps, wraps_after, row] {
            for_each_row(box, [&](const Cell& first, int length) {
                const Index begin = layout.index(first);
                wraps.before.fill(begin, length);
                row(begin, begin + length);
                if (wraps_after) {
                    for_each_axis<3>([&](auto a) { wraps.after[a].fill(begin, length); });
                    wraps.after[3].fill(begin, length);
                }
            });
        });
    }

    /// A short span's spare lanes are taken too: they read valid memory, and their results have no meaning.
    template <std::size_t Count, class Kernel>
    void gather(const Patch& patch, Index first_slot, double* next, std::array<const double*, Count> fields,
                Kernel kernel) const {
        const int last = grid_->dimension() - 1;
        vectorized([=, &patch, grid_plane = grid_->strides()[last], plane = patch.strides()[last]] {
            constexpr std::size_t ahead = 8;
            const std::span<const Span> band = patch.band;
            const double* const values = patch.phi.data();
            const Strides strides = patch.strides();
            for (std::size_t n = 0; n < band.size(); ++n) {
                // A sweep that reads the grid is a step's first, so nothing is in cache yet, and a band's rows are too
                // short for the processor to foresee.
                if constexpr (Count > 0) {
                    const Span& coming = band[std::min(n + ahead, band.size() - 1)];
                    fetch(values + coming.index + 3 * plane);
                    for (const double* field : fields) {
                        fetch(field + coming.grid_index + grid_plane);
                    }
                }
                const double* const phi = opaque(values + band[n].index);
                std::array<const double*, Count> own{};
                if constexpr (Count > 0) {
                    for_each_axis<Count>([&](auto a) { own[a] = opaque(fields[a] + band[n].grid_index); });
                }
                const Index slot = first_slot + static_cast<Index>(n * lanes);
                for_each_lane([&](Index lane) {
                    next[slot + lane] = kernel(BandPoint{phi + lane, strides, lane, slot + lane}, own);
                });
            }
        });
    }

    /// It must be inlined first, as `Uncached::fetch`.
    [[gnu::always_inline]] static void fetch(const double* span) {
        __builtin_prefetch(span);
        __builtin_prefetch(span + lanes - 1);
    }

    /// Hides how a pointer was made. The compiler then adds fixed offsets to it, where it would otherwise work out
    /// each of a stencil's fifty addresses anew for every span.
    static const double* opaque(const double* pointer) {
        asm("" : "+r"(pointer)); // NOLINT(hicpp-no-assembler)
        return pointer;
    }

    const Grid* grid_;
};

} // namespace meniscus::loops
