#include <meniscus/linalg/conjugate_gradients.hpp>

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus::linalg {

void fail_to_converge(const Convergence& convergence, double fall) {
    throw RunError(fmt::format("{} did not converge: after {} iterations its error has fallen to {:.2g} of the first, "
                               "and the tolerance is {:.2g}",
                               convergence.unknown, convergence.most_iterations, fall, convergence.tolerance));
}

} // namespace meniscus::linalg
