#include <meniscus/numerics/projection.hpp>

#include "projection/fast-p-star/split_projection.hpp"

namespace meniscus::numerics {

struct Projection::Schemes {
    explicit Schemes(const Setup& setup)
        : fluids(setup.fluids()), exact(setup, projection::Preconditioner::multigrid, true), split(setup, exact) {}

    Fluids fluids;
    projection::ExactProjection exact;
    projection::SplitProjection split;
};

void Projection::describe(Description& d) {
    projection::PressureHistory::describe(d);
}

Projection::Projection(const Setup& setup) : schemes_(std::make_shared<Schemes>(setup)) {}

void Projection::start(Step& step) {
    schemes_->exact.start(step);
}
void Projection::measure(Sample& sample) {
    schemes_->exact.measure(sample);
}
void Projection::project_split(Step& step) {
    schemes_->split.project(step);
}
void Projection::project_exactly(Step& step, double tolerance) {
    schemes_->exact.project(step, tolerance, projection::Preconditioner::multigrid);
}
void Projection::limit_split(const Step& step, TimeStep& time_step) const {
    schemes_->split.limit(step, time_step);
}
double Projection::density_ratio() const {
    return projection::density_ratio(schemes_->fluids);
}

} // namespace meniscus::numerics
