/// A growing set of statements "this comes before that".
#pragma once

#include <cstddef>
#include <memory>
#include <vector>

namespace meniscus {

/// A directed graph on the numbers below a count. The caller keeps it free of cycles.
class PartialOrder {
public:
    explicit PartialOrder(std::size_t count);
    ~PartialOrder();

    void add(std::size_t earlier, std::size_t later);

    /// A shortest chain from `earlier` to `later`, with both ends; empty if there is none.
    [[nodiscard]] std::vector<std::size_t> chain(std::size_t earlier, std::size_t later) const;
    [[nodiscard]] bool precedes(std::size_t earlier, std::size_t later) const { return !chain(earlier, later).empty(); }

    /// The numbers in rising order, but that each is preceded by all that must come before it.
    [[nodiscard]] std::vector<std::size_t> sorted() const;

private:
    struct Graph;
    std::unique_ptr<Graph> graph_;
};

} // namespace meniscus
