#include "level_sets/arena.hpp"

#include <sys/mman.h>

#include <new>
#include <utility>

namespace meniscus {
namespace {

/// In values: a whole number of pages on any system, and a huge page.
constexpr std::size_t page = (std::size_t{1} << 16) / sizeof(double);
constexpr std::size_t huge_page = (std::size_t{1} << 21) / sizeof(double);

std::size_t whole_pages(std::size_t values) {
    return (values + page - 1) / page * page;
}

} // namespace

Arena::~Arena() {
    if (data_ != nullptr) {
        munmap(data_, capacity_ * sizeof(double));
    }
}

void Arena::reserve(std::size_t more, std::span<ScalarField* const> fields) {
    if (end_ + more <= capacity_) {
        return;
    }
    const std::size_t capacity = whole_pages(end_ + end_ / 4 + more);
    const std::size_t bytes = capacity * sizeof(double);
    void* const memory = data_ == nullptr
                             ? mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
                             : mremap(data_, capacity_ * sizeof(double), bytes, MREMAP_MAYMOVE);
    if (memory == MAP_FAILED) {
        throw std::bad_alloc();
    }
    madvise(memory, bytes, MADV_HUGEPAGE);
    const double* const old = std::exchange(data_, static_cast<double*>(memory));
    capacity_ = capacity;
    for (ScalarField* const field : fields) {
        if (field->data() != nullptr) {
            const std::span<double> storage = field->storage();
            *field = ScalarField(field->layout(), {data_ + (storage.data() - old), storage.size()});
        }
    }
}

ScalarField Arena::allocate(const Layout& layout, double value) {
    const std::size_t size = ScalarField::size_of(layout);
    auto best = gaps_.end();
    for (auto gap = gaps_.begin(); gap != gaps_.end(); ++gap) {
        if (gap->second >= size && (best == gaps_.end() || gap->second < best->second)) {
            best = gap;
        }
    }
    std::size_t offset = end_;
    if (best == gaps_.end()) {
        end_ += size;
    } else {
        offset = best->first;
        if (best->second > size) {
            gaps_[offset + size] = best->second - size;
        }
        gaps_.erase(best);
    }
    std::fill_n(data_ + offset, size, value);
    return {layout, {data_ + offset, size}};
}

void Arena::release(ScalarField& field) {
    if (field.data() == nullptr) {
        return;
    }
    auto begin = static_cast<std::size_t>(field.storage().data() - data_);
    std::size_t end = begin + field.storage().size();
    field = {};
    if (const auto after = gaps_.extract(end)) {
        end += after.mapped();
    }
    if (auto before = gaps_.lower_bound(begin); before != gaps_.begin()) {
        --before;
        begin = before->first + before->second == begin ? before->first : begin;
    }
    // A small gap is soon filled again, and keeps its pages.
    if (const std::size_t first = whole_pages(begin); first < end && (end == end_ || end - begin >= huge_page)) {
        madvise(data_ + first, (end - first) / page * page * sizeof(double), MADV_DONTNEED);
    }
    if (end == end_) {
        gaps_.erase(begin);
        end_ = begin;
    } else {
        gaps_[begin] = end - begin;
    }
}

ScalarField Arena::move_out(ScalarField& field) {
    ScalarField copy(field.layout());
    std::ranges::copy(field.storage(), copy.storage().begin());
    release(field);
    return copy;
}

} // namespace meniscus
