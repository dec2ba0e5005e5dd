/// A bound on the work for one shape. Facets that all cross one another take a time that grows as their number squared.
#pragma once

#include <meniscus/error.hpp>

namespace meniscus::shapes {

class Effort {
public:
    /// A unit is one test of a pair, which takes some ten nanoseconds.
    void spend(std::size_t units) {
        spent_ += units;
        if (spent_ > most) {
            throw InputError("too many of its parts overlap. Unite them in the program that made the file, or save "
                             "only the part that lies in the box.");
        }
    }

private:
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    static constexpr std::size_t most = 500'000;
#else
    static constexpr std::size_t most = 500'000'000;
#endif

    std::size_t spent_ = 0;
};

} // namespace meniscus::shapes
