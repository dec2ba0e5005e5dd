/// Preconditioned conjugate gradients, over any operator.
#pragma once

#include <meniscus/field.hpp>

#include <string_view>

namespace meniscus::linalg {

/// When an iteration ends. The error is measured by sqrt(r . M^-1 r), which is close to its energy norm.
struct Convergence {
    /// The factor by which the error must fall, unless it is under `floor`.
    double tolerance = 0;
    double floor = 0;
    /// Far more than any solve that converges takes.
    int most_iterations = 1000;
    /// To see what an iteration has left costs the next one's M^-1. A V-cycle's rate is steady enough to tell instead.
    bool trusts_rate = false;
    /// For the error message.
    std::string_view unknown = "the pressure";
};

/// What an operator makes of a vector, and the product of the two over all ranks, which its last pass can sum.
struct Image {
    const double* values;
    double product;
};

/// Throws RunError. `fall` is that of the error so far.
[[noreturn]] void fail_to_converge(const Convergence& convergence, double fall);

/// Solves A x = b from zero, and returns the iterations. A and M must be symmetric and positive, but for a null space
/// that b has no part in. `r` is b at first and then the residual, and `direction` is a work array.
///
/// `cells.for_each(body)` calls `body(index)` for each unknown, as `discrete::FluidRows` does. `apply(direction)` gives
/// the Image under A, and `precondition(r)` that under M^-1. The two may share an array.
template <class Cells, class Operator, class Preconditioner>
int conjugate_gradients(const Cells& cells, Operator apply, Preconditioner precondition, ScalarField& r, ScalarField& x,
                        ScalarField& direction, const Convergence& convergence) {
    // A flow that has died away is left alone before its squares underflow.
    constexpr double least_energy = 1e-270;
    const double wanted = convergence.tolerance * convergence.tolerance;
    double* const d = direction.data();
    cells.for_each([x = x.data()](Index i) { x[i] = 0; });
    double first = 0;
    double previous = 0;
    for (int done = 0;; ++done) {
        const Image z = precondition(r);
        const double energy = z.product;
        first = done == 0 ? energy : first;
        // An iteration that trusts its rate makes use of each M^-1 that it has paid for.
        const double enough = convergence.trusts_rate ? 0 : wanted * first;
        if (!(energy > std::max({enough, convergence.floor * convergence.floor, least_energy}))) {
            return done;
        }
        if (done == convergence.most_iterations) {
            fail_to_converge(convergence, std::sqrt(energy / first));
        }
        if (done == 0) {
            cells.for_each([d, z = z.values](Index i) { d[i] = z[i]; });
        } else {
            cells.for_each([d, z = z.values, beta = energy / previous](Index i) { d[i] = z[i] + beta * d[i]; });
        }
        const Image q = apply(direction);
        if (!(q.product > 0)) {
            return done;
        }
        cells.for_each([d, q = q.values, alpha = energy / q.product, x = x.data(), r = r.data()](Index i) {
            x[i] += alpha * d[i];
            r[i] -= alpha * q[i];
        });
        if (convergence.trusts_rate && done > 0) {
            // The slower of the last and the mean rate.
            const double fall = energy / first;
            if (fall * std::max(energy / previous, std::pow(fall, 1.0 / done)) <= wanted) {
                return done + 1;
            }
        }
        previous = energy;
    }
}

} // namespace meniscus::linalg
