/// The launch functions of cpu_launch.hpp, for an NVIDIA GPU. Each result is the same from run to run.
///
/// Fields live on the host. A view is a copy on the GPU, and one that was written is copied back when its Launch ends.
#pragma once

#include <meniscus/detail/magnitude.hpp>
#include <meniscus/error.hpp>
#include <meniscus/loops.hpp>
#include <meniscus/loops/views.hpp>

#include <cub/device/device_radix_sort.cuh>
#include <cub/device/device_scan.cuh>

#include <exception>
#include <limits>

namespace meniscus::loops {
namespace cuda {

inline void check(cudaError_t status) {
    if (status != cudaSuccess) {
        throw RunError(std::string("the GPU reports: ") + cudaGetErrorString(status));
    }
}

inline constexpr int block = 128;

template <class Body>
__global__ void __launch_bounds__(block) run_threads(Index count, Body body) {
    const Index n = Index{blockIdx.x} * block + threadIdx.x;
    body(n, n < count);
}

/// Calls `body(n, n < count)` in whole blocks of threads, so that a warp can reduce.
template <class Body>
void run(Index count, Body body) {
    if (count > 0) {
        run_threads<<<static_cast<unsigned>((count + block - 1) / block), block>>>(count, body);
        check(cudaGetLastError());
    }
}

/// The cells of a box, numbered with x running fastest.
struct Cells {
    Cells(const Layout& layout, const Box& box)
        : first(layout.index(box.low)), strides(layout.strides()), length(box.extent(0)), rows(box.extent(1)) {}

    [[nodiscard]] __device__ Index row(Index n) const { return first + n % rows * strides[1] + n / rows * strides[2]; }
    [[nodiscard]] __device__ Index operator[](Index n) const { return row(n / length) + n % length; }

    Index first;
    Strides strides;
    int length;
    int rows;
};

template <class Kernel>
struct OnCells {
    Cells cells;
    Kernel kernel;

    __device__ void operator()(Index n, bool is_cell) const {
        if (is_cell) {
            kernel(cells[n]);
        }
    }
};

/// A maximum of integers is the same in any order.
template <class Kernel>
struct PeaksOnCells {
    Cells cells;
    Kernel kernel;
    long long* peaks;

    __device__ void operator()(Index n, bool is_cell) const {
        const Vector value = is_cell ? kernel(cells[n]) : Vector{};
        for (int a = 0; a < 3; ++a) {
            long long most = meniscus::detail::magnitude(value[a]);
            for (int apart = warpSize / 2; apart > 0; apart /= 2) {
                most = max(most, __shfl_down_sync(~0U, most, apart));
            }
            if (threadIdx.x % warpSize == 0) {
                atomicMax(peaks + a, most);
            }
        }
    }
};

struct WrapRows {
    Cells cells;
    Wrap wrap;

    __device__ void operator()(Index n, bool is_row) const {
        if (is_row) {
            wrap.fill(cells.row(n), cells.length);
        }
    }
};

/// The jumps are sorted by their faces, and the first of each face adds them all.
template <class Kernel>
struct GatherJumps {
    const Index* sorted_faces;
    const double* values;
    Index count;
    double* faces;
    Kernel kernel;

    __device__ void operator()(Index n, bool is_jump) const {
        if (is_jump && (n == 0 || sorted_faces[n - 1] != sorted_faces[n])) {
            for (const Index face = sorted_faces[n]; n < count && sorted_faces[n] == face; ++n) {
                faces[face] += kernel(Jump{face, values[n]});
            }
        }
    }
};

/// The bands of a batch, in a copy of the pool. A thread takes one slot.
struct Bands {
    struct PatchView {
        Index first_span;
        double* phi;
        Strides strides;
    };

    const Span* spans;
    const PatchView* patches;
    Index patch_count;

    /// The last patch whose band begins no later than a span.
    [[nodiscard]] __device__ const PatchView& patch_of(Index span) const {
        Index low = 0;
        for (Index high = patch_count; high - low > 1;) {
            const Index middle = (low + high) / 2;
            (patches[middle].first_span <= span ? low : high) = middle;
        }
        return patches[low];
    }
};

/// Finds the next values, or if `Commits` puts them in phi.
template <bool Commits, std::size_t Count, class Kernel>
struct OnBands {
    Bands bands;
    double band;
    double* next;
    std::array<const double*, Count> fields;
    Kernel kernel;

    __device__ void operator()(Index slot, bool is_slot) const {
        if (const Index lane = slot % lanes; is_slot && lane < bands.spans[slot / lanes].count) {
            const Span& span = bands.spans[slot / lanes];
            const Bands::PatchView& patch = bands.patch_of(slot / lanes);
            double* const phi = patch.phi + span.index + lane;
            if constexpr (Commits) {
                *phi = next[slot] > band ? band : next[slot] < -band ? -band : next[slot];
            } else {
                next[slot] = kernel(BandPoint{phi, patch.strides, span.grid_index + lane, slot}, fields);
            }
        }
    }
};

/// Counts the entries that an item emits for one list, and stores them if it is given a place.
template <class Entry>
struct Emit {
    int wanted;
    Index* count;
    Entry* place;

    constexpr void operator()(const Entry& entry, int list = 0) const {
        if (list == wanted && place != nullptr) {
            place[*count] = entry;
        }
        *count += list == wanted ? 1 : 0;
    }
};

/// Without `entries` it sets `starts` to the items' counts. After their scan it fills the entries.
template <class Item, class Entry, class Kernel>
struct CountOrFill {
    const Item* items;
    int list;
    Index* starts;
    Entry* entries;
    Kernel kernel;

    __device__ void operator()(Index n, bool is_item) const {
        Index count = 0;
        if (is_item && entries == nullptr) {
            kernel(items[n], Emit<Entry>{list, &count, nullptr});
            starts[n] = count;
        } else if (is_item) {
            kernel(items[n], Emit<Entry>{list, &count, entries + starts[n]});
        }
    }
};

} // namespace cuda

class CudaLaunch {
public:
    static constexpr bool on_gpu = true;
    static constexpr std::size_t list_part = std::numeric_limits<std::size_t>::max();

    explicit CudaLaunch(const Grid& grid) : grid_(&grid) {}
    CudaLaunch(const CudaLaunch&) = delete;
    CudaLaunch& operator=(const CudaLaunch&) = delete;

    ~CudaLaunch() noexcept(false) {
        for (const auto& [host, copy] : copies_) {
            if (copy.written != nullptr && std::uncaught_exceptions() == 0) {
                cuda::check(cudaMemcpy(copy.written, copy.values, copy.count * sizeof(double), cudaMemcpyDeviceToHost));
            }
        }
    }

    [[nodiscard]] const double* read(const ScalarField& field) {
        return field.data() == nullptr ? nullptr : copy_of(field).values - first_of(field.layout());
    }
    [[nodiscard]] double* write(ScalarField& field) {
        if (field.data() == nullptr) {
            return nullptr;
        }
        Copy& copy = copy_of(field);
        copy.written = field.data() + first_of(field.layout());
        return copy.values - first_of(field.layout());
    }
    [[nodiscard]] VectorView<const double> read(const VectorField& u) { return {read(u[0]), read(u[1]), read(u[2])}; }
    [[nodiscard]] VectorView<double> write(VectorField& u) { return {write(u[0]), write(u[1]), write(u[2])}; }
    [[nodiscard]] MaterialView read(const MaterialField& field) {
        MaterialView view{field.background(), {}};
        for (int part = 0; part < field.parts(); ++part) {
            view.excess[part] = read(field.excess(part));
        }
        return view;
    }
    template <class T>
    [[nodiscard]] const T* read(std::span<const T> list) {
        return uploaded(list);
    }

    [[nodiscard]] double* scratch(ScalarField& /*memory*/) {
        return allocate<double>(size_of(grid_->layout())) - first_of(grid_->layout());
    }
    [[nodiscard]] double* scratch(Slots& /*memory*/, const Batch& batch) {
        return allocate<double>(lanes * spans_of(batch).size());
    }

    /// One launch serves all droplets.
    [[nodiscard]] static std::vector<Batch> batches(LevelSets& level_sets) { return {{level_sets.patches(), true}}; }
    static void exchange(LevelSets& level_sets, const Batch& /*all*/) {
        for (const Batch& batch : level_sets.batches()) {
            level_sets.exchange(batch);
        }
    }

    template <class Kernel>
    void cells(const Box& box, Kernel kernel, const Wraps& wraps = {}) {
        run_between(box, wraps, cuda::OnCells<Kernel>{{grid_->layout(), box}, kernel});
    }

    template <class Kernel>
    [[nodiscard]] Vector peaks(const Box& box, Kernel kernel, const Wraps& wraps = {}) {
        std::array<long long, 3> peak{};
        long long* const found = uploaded(std::span<const long long>(peak));
        run_between(box, wraps, cuda::PeaksOnCells<Kernel>{{grid_->layout(), box}, kernel, found});
        cuda::check(cudaMemcpy(peak.data(), found, sizeof(peak), cudaMemcpyDeviceToHost));
        using meniscus::detail::value_of;
        return {value_of(peak[0]), value_of(peak[1]), value_of(peak[2])};
    }

    template <class Kernel>
    void cells_near(const MaterialField& material, Kernel kernel) {
        cells(intersection(grid_->local(), material.varying().grown(1, grid_->dimension())), kernel);
    }

    /// The sort is stable, so the jumps of a face add up in the list's order. Atomic sums would not.
    template <class Kernel>
    void scatter(std::span<const Jump> jumps, double* faces, Kernel kernel, std::array<const double*, 2> /*beside*/) {
        if (jumps.empty()) {
            return;
        }
        std::vector<Index> own_faces;
        std::vector<double> own_values;
        for (const Jump& jump : jumps) {
            own_faces.push_back(jump.face);
            own_values.push_back(jump.value);
        }
        cub::DoubleBuffer<Index> keys(uploaded<Index>(own_faces), allocate<Index>(jumps.size()));
        cub::DoubleBuffer<double> values(uploaded<double>(own_values), allocate<double>(jumps.size()));
        std::size_t bytes = 0;
        cuda::check(cub::DeviceRadixSort::SortPairs(nullptr, bytes, keys, values, jumps.size()));
        cuda::check(cub::DeviceRadixSort::SortPairs(allocate<char>(bytes), bytes, keys, values, jumps.size()));
        cuda::run(std::ssize(jumps),
                  cuda::GatherJumps<Kernel>{keys.Current(), values.Current(), std::ssize(jumps), faces, kernel});
    }

    /// The level sets are back on the host when it returns, so that their halos can be exchanged.
    template <std::size_t Count, class Kernel>
    void update_bands(LevelSets& level_sets, const Batch& batch, double* next, std::array<const double*, Count> fields,
                      Kernel kernel) {
        const std::span<double> values = level_sets.pool().values;
        const std::span<const Span> spans = spans_of(batch);
        CudaLaunch memory(*grid_);
        double* const copy = memory.uploaded<double>(values);
        std::vector<cuda::Bands::PatchView> patches;
        for (const Patch& patch : batch.patches) {
            patches.push_back(
                {patch.band.data() - spans.data(), copy + (patch.phi.data() - values.data()), patch.strides()});
        }
        const cuda::Bands bands{memory.uploaded(spans), memory.uploaded<cuda::Bands::PatchView>(patches),
                                std::ssize(patches)};
        const Index slots = lanes * std::ssize(spans);
        cuda::run(slots, cuda::OnBands<false, Count, Kernel>{bands, level_sets.band(), next, fields, kernel});
        cuda::run(slots, cuda::OnBands<true, Count, Kernel>{bands, level_sets.band(), next, fields, kernel});
        cuda::check(cudaMemcpy(values.data(), copy, values.size_bytes(), cudaMemcpyDeviceToHost));
    }

    /// Count, scan and fill, with a thread for each item. The lists are on the host.
    template <class Range, class Lists, class Kernel>
    void compact(const Range& range, Lists& lists, Kernel kernel) {
        using Item = detail::ItemOf<Range>;
        using Entry = detail::EntryOf<Lists>;
        std::vector<Item> items;
        detail::visit(range, [&](const Item& item) { items.push_back(item); });
        const Index count = std::ssize(items);
        cuda::CountOrFill<Item, Entry, Kernel> body{uploaded<Item>(items), 0, allocate<Index>(count + 1), nullptr,
                                                    kernel};
        for (std::vector<Entry>& list : detail::each_of(lists)) {
            cuda::check(cudaMemset(body.starts + count, 0, sizeof(Index)));
            cuda::run(count, body);
            std::size_t bytes = 0;
            cuda::check(cub::DeviceScan::ExclusiveSum(nullptr, bytes, body.starts, body.starts, count + 1));
            cuda::check(
                cub::DeviceScan::ExclusiveSum(allocate<char>(bytes), bytes, body.starts, body.starts, count + 1));
            Index total = 0;
            cuda::check(cudaMemcpy(&total, body.starts + count, sizeof(Index), cudaMemcpyDeviceToHost));
            body.entries = allocate<Entry>(total + 1);
            cuda::run(count, body);
            list.resize(list.size() + total);
            cuda::check(cudaMemcpy(std::span(list).last(total).data(), body.entries, total * sizeof(Entry),
                                   cudaMemcpyDeviceToHost));
            body.entries = nullptr;
            ++body.list;
        }
    }

private:
    struct Copy {
        double* values = nullptr;
        std::size_t count = 0;
        /// Where it goes back to.
        double* written = nullptr;
    };

    /// The bands of consecutive patches follow one another in the pool.
    static std::span<const Span> spans_of(const Batch& batch) {
        if (batch.patches.empty()) {
            return {};
        }
        return {batch.patches.front().band.data(), std::to_address(batch.patches.back().band.end())};
    }

    static Index first_of(const Layout& layout) { return layout.index(layout.with_halo().low); }
    static std::size_t size_of(const Layout& layout) { return layout.strides()[2] * layout.with_halo().extent(2); }

    template <class T>
    T* allocate(std::size_t count) {
        void* memory = nullptr;
        cuda::check(cudaMalloc(&memory, count * sizeof(T)));
        return static_cast<T*>(allocations_.emplace_back(memory, cudaFree).get());
    }

    template <class T>
    T* uploaded(std::span<const T> list) {
        T* const copy = allocate<T>(list.size());
        cuda::check(cudaMemcpy(copy, list.data(), list.size_bytes(), cudaMemcpyHostToDevice));
        return copy;
    }

    Copy& copy_of(const ScalarField& field) {
        Copy& copy = copies_[field.data()];
        if (copy.values == nullptr) {
            copy.count = size_of(field.layout());
            copy.values = uploaded(std::span(field.data() + first_of(field.layout()), copy.count));
        }
        return copy;
    }

    template <class Body>
    void run_between(const Box& box, const Wraps& wraps, Body body) {
        const auto wrap_rows = [&](const Wrap& wrap) {
            const bool is_needed = wrap.low + wrap.high > 0 && !box.empty();
            cuda::run(is_needed ? box.cells() / box.extent(0) : 0, cuda::WrapRows{{grid_->layout(), box}, wrap});
        };
        wrap_rows(wraps.before);
        cuda::run(box.cells(), body);
        std::ranges::for_each(wraps.after, wrap_rows);
    }

    const Grid* grid_;
    std::vector<std::unique_ptr<void, cudaError_t (*)(void*)>> allocations_;
    /// By their data on the host.
    std::map<const double*, Copy> copies_;
};

} // namespace meniscus::loops
