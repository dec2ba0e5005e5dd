/// One array for the values of all patches, so that an offset finds any of them.
#pragma once

#include <meniscus/field.hpp>

#include <map>

namespace meniscus {

/// A field keeps its offset for life, so a refit copies only the windows that have moved. Room that is not in use
/// takes addresses but no memory.
class Arena {
public:
    Arena() = default;
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;
    ~Arena();

    [[nodiscard]] std::span<double> values() const { return {data_, end_}; }

    /// Makes room for fields of `more` values in all. If the array gets a new address, `fields`, which are all that
    /// are in it, follow. No value is copied.
    void reserve(std::size_t more, std::span<ScalarField* const> fields);
    /// A view that has `value` everywhere, in room that was reserved.
    [[nodiscard]] ScalarField allocate(const Layout& layout, double value);
    /// Empties the field, if it is not empty.
    void release(ScalarField& field);
    /// The same, but returns a copy that owns its memory.
    [[nodiscard]] ScalarField move_out(ScalarField& field);

private:
    double* data_ = nullptr;
    std::size_t capacity_ = 0;
    std::size_t end_ = 0;
    /// The lengths of the gaps before `end_`, by their offsets. No two touch.
    std::map<std::size_t, std::size_t> gaps_;
};

} // namespace meniscus
