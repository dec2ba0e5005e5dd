/// Work arrays for schemes that sweep a batch several times.
#pragma once

#include <meniscus/loops/vector_units.hpp>

#include <memory>

namespace meniscus::loops {

/// Numbers for each slot of some spans. Used for one batch after another, they stay in cache.
class Slots {
public:
    /// Makes room for several arrays over a number of spans. The values are then without meaning.
    template <std::size_t Count>
    [[nodiscard]] std::array<double*, Count> arrays(std::size_t spans) {
        // An odd number of cache lines apart, they do not fight over the same sets.
        const std::size_t size = (spans | 1U) * lanes;
        values_.resize(std::max(values_.size(), Count * size + lanes));
        void* first = values_.data();
        std::size_t bytes = values_.size() * sizeof(double);
        aligned_ = static_cast<double*>(std::align(sizeof(Lanes), Count * size * sizeof(double), first, bytes));
        std::array<double*, Count> all{};
        for (std::size_t n = 0; n < Count; ++n) {
            all[n] = aligned_ + n * size;
        }
        return all;
    }

    /// The same for one array over the bands of a batch.
    double* fit(const Batch& batch) {
        starts_.assign(1, 0);
        for (const Patch& patch : batch.patches) {
            starts_.push_back(starts_.back() + patch.slots());
        }
        return arrays<1>(starts_.back() / lanes)[0];
    }

    /// The slots of the patch at this position in the batch.
    [[nodiscard]] double* operator[](std::size_t patch) const { return aligned_ + starts_[patch]; }

private:
    std::vector<double> values_;
    std::vector<std::size_t> starts_;
    double* aligned_ = nullptr;
};

} // namespace meniscus::loops
