/// The metrics of the solvers that iterate.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus::poisson {

class SolveCounts {
public:
    explicit SolveCounts(const Setup& setup) {
        setup.keep("solves", solves_);
        setup.keep("iterations", iterations_);
        setup.keep("most_iterations", most_iterations_);
    }

    /// Returns the iterations.
    int add(int iterations) {
        solves_ += 1;
        iterations_ += iterations;
        most_iterations_ = std::max<double>(most_iterations_, iterations);
        return iterations;
    }

    void report(const Sample& sample) const {
        sample.report_metric("poisson_solves", solves_);
        sample.report_metric("poisson_iterations", solves_ > 0 ? iterations_ / solves_ : 0);
        sample.report_metric("poisson_iterations_max", most_iterations_);
    }

private:
    double solves_ = 0;
    double iterations_ = 0;
    double most_iterations_ = 0;
};

} // namespace meniscus::poisson
