/// The pictures of a film, compressed to fit a given size whatever they show.
#pragma once

#include "report/image.hpp"

namespace meniscus::report {

/// `count` of the items, in their order: the first, the last, and others evenly between. If it is 1, the last.
template <class T>
[[nodiscard]] std::vector<T> evenly_chosen(const std::vector<T>& all, std::size_t count) {
    std::vector<T> chosen;
    count = std::min(count, all.size());
    for (std::size_t n = 0; n < count; ++n) {
        chosen.push_back(count == 1 ? all.back() : all[(n * (all.size() - 1) + (count - 1) / 2) / (count - 1)]);
    }
    return chosen;
}

struct Shot {
    double time = 0;
    std::string jpeg;
};

/// How well a film compresses is known only at its end, and its pictures are too large to keep until then. So each is
/// compressed at several qualities, and a quality is given up once it has outgrown the budget.
class Reel {
public:
    /// `budget` is the bytes that the shots may take in a page.
    explicit Reel(std::size_t budget) : budget_(budget) {}

    /// Puts a picture before all others. Throws RunError.
    void prepend(const Image& image, double time);

    /// All the pictures at the best quality that fits. If none does, as many as fit at the least, evenly spread.
    [[nodiscard]] std::vector<Shot> shots() const;

private:
    struct Print {
        int quality;
        /// The latest first.
        std::vector<Shot> shots = {};
        std::size_t bytes = 0;
    };

    std::size_t budget_;
    std::vector<Print> prints_{{92}, {80}, {60}, {35}};
};

} // namespace meniscus::report
