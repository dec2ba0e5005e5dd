/// The two ways in which a run can fail.
#pragma once

#include <stdexcept>

namespace meniscus {

/// The input cannot be run (exit status 2). A stage throws it from its constructor, and the core adds where the stage
/// stands in the pipeline file.
class InputError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

/// The run cannot go on (exit status 3). The core adds the step and the stage, as it does to any other exception.
class RunError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace meniscus
