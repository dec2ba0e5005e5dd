#include "outflow.hpp"

#include "pieces.hpp"

namespace meniscus::tension {
namespace {

/// A piece is blended once it is within this many cells of an outflow, where its curvature feels the ghost cells.
constexpr double touching = 3.25;

} // namespace

OutflowBuffer::OutflowBuffer(const Grid& grid, double width) : grid_(grid), width_(width) {
    for (int axis = 0; axis < grid.dimension() && width > 0; ++axis) {
        for (const int end : {0, 1}) {
            if (grid.side(axis, end) == SideType::outflow) {
                outflows_.push_back({axis, end});
            }
        }
    }
}

// The faces that an interface crosses lie within a cell of the bounds.
ByDroplet<bool> OutflowBuffer::droplets_near(const LevelSets& level_sets) const {
    ByDroplet<bool> near;
    for (const int droplet : level_sets.held()) {
        const Box bounds = level_sets.bounds(droplet);
        near[droplet] = std::ranges::any_of(outflows_, [&](const auto& outflow) {
            const auto [axis, end] = outflow;
            return (end == 0 ? bounds.low[axis] : grid_.whole().high[axis] - bounds.high[axis]) < touching + 1;
        });
    }
    return near;
}

double OutflowBuffer::distance(const InterfaceFace& face) const {
    const Cell cell = grid_.layout().cell(face.face);
    double least = std::numeric_limits<double>::infinity();
    for (const auto [axis, end] : outflows_) {
        const double place = cell[axis] + (axis == face.axis ? 1 : 0.5);
        least = std::min(least, end == 0 ? place : grid_.whole().high[axis] - place);
    }
    return least;
}

// It is zero in the outer half of the buffer, which is as far as the curvature's stencil and repeated
// reinitializations feel the boundary.
double OutflowBuffer::weight(double cells) const {
    const double x = std::clamp(2 * cells / width_ - 1, 0.0, 1.0);
    return x * x * (3 - 2 * x);
}

const InterfaceField& OutflowBuffer::curvature(const Step& step) {
    const InterfaceField& faces = step.read(fields::curvature);
    if (outflows_.empty()) {
        return faces;
    }
    const ByDroplet<bool> near = droplets_near(step.read(fields::level_set));
    std::vector<std::size_t> chosen;
    std::vector<double> weights;
    std::vector<Member> members;
    for (std::size_t n = 0; n < faces.size(); ++n) {
        if (const InterfaceFace& face = faces[n]; near.at(face.droplet)) {
            const double cells = distance(face);
            const double w = weight(cells);
            // The floor gives a mean to a piece that lies wholly in the outer half.
            const double share = w + 1e-9;
            const bool touches = cells < touching && (face.phi_low < 0) != (face.phi_high < 0);
            const Index inner = face.face + (face.phi_high < face.phi_low ? grid_.strides()[face.axis] : 0);
            chosen.push_back(n);
            weights.push_back(w);
            members.push_back(
                {face.droplet, grid_.layout().cell(inner), {share * face.curvature, share, touches ? 1.0 : 0.0}});
        }
    }
    sum_over_pieces(grid_, members);
    if (chosen.empty()) {
        return faces;
    }

    blended_ = faces;
    for (std::size_t n = 0; n < chosen.size(); ++n) {
        const auto [sum, total, touches] = members[n].values;
        double& kappa = blended_[chosen[n]].curvature;
        kappa += touches > 0 ? (1 - weights[n]) * (sum / total - kappa) : 0;
    }
    return blended_;
}

// A smoothing that faded along the film would be no gradient, and would drive a flow.
const InterfaceField& OutflowBuffer::films(const Step& step, const InterfaceField& faces) {
    if (outflows_.empty()) {
        return faces;
    }
    const ByDroplet<bool> near = droplets_near(step.read(fields::level_set));
    far_films_.clear();
    std::ranges::copy_if(faces, std::back_inserter(far_films_),
                         [&](const InterfaceFace& face) { return !near.at(face.droplet); });
    return far_films_;
}

} // namespace meniscus::tension
