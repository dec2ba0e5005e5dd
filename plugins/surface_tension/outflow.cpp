#include "outflow.hpp"

#include "pieces.hpp"

#include <meniscus/numerics/wetting.hpp>

namespace meniscus::tension {
namespace {

/// A piece is blended once it is within this many cells of an outflow, where its curvature feels the ghost cells.
constexpr double touching = 3.25;

} // namespace

OutflowBuffer::OutflowBuffer(const Grid& grid, double width) : grid_(grid), width_(width) {}

const std::vector<OutflowBuffer::Outflow>& OutflowBuffer::outflows() const {
    if (outflows_) {
        return *outflows_;
    }
    std::vector<Outflow>& all = outflows_.emplace();
    for (int side = 0; side < 2 * grid_.dimension() && width_ > 0; ++side) {
        if (grid_.side(side / 2, side % 2) == SideType::outflow) {
            all.push_back({side, nullptr});
        }
    }
    for (std::size_t n = 0; grid_.device() != nullptr && n < grid_.device()->openings.size() && width_ > 0; ++n) {
        if (const Device::Opening& opening = grid_.device()->openings[n]; opening.is_exit) {
            all.push_back({opening.side, &opening});
        }
    }
    return all;
}

// The faces that an interface crosses lie within a cell of the bounds.
ByDroplet<bool> OutflowBuffer::droplets_near(const LevelSets& level_sets) const {
    ByDroplet<bool> near;
    for (const int droplet : level_sets.held()) {
        near[droplet] =
            width_ > 0 && reaches(grid_, level_sets.bounds(droplet), SideType::outflow, static_cast<int>(touching) + 1);
    }
    return near;
}

double OutflowBuffer::distance(Index face, int face_axis) const {
    const Cell cell = grid_.layout().cell(face);
    double least = std::numeric_limits<double>::infinity();
    for (const auto [side, opening] : outflows()) {
        const int axis = side / 2;
        const double place = cell[axis] + (axis == face_axis ? 1 : 0.5);
        double cells = side % 2 == 0 ? place : grid_.whole().high[axis] - place;
        for (int a = 0; a < grid_.dimension() && opening != nullptr; ++a) {
            const int aside = std::max(opening->cells.low[a] - cell[a] - 1, cell[a] - opening->cells.high[a]);
            cells = a == axis || grid_.periodic(a) ? cells : std::max<double>(cells, aside);
        }
        least = std::min(least, cells);
    }
    return least;
}

// The face behind a held cell spans the way to the boundary, so it takes the cap's jump too.
void OutflowBuffer::add_caps(const LevelSets& level_sets, std::vector<InterfaceFace>& caps) const {
    for (const auto [side, opening] : outflows()) {
        for (const Patch& patch :
             opening != nullptr && opening->has_pressure ? level_sets.patches() : std::span<const Patch>()) {
            for_each_in(intersection(opening->cells, patch.box()),
                        [&, side = side, opening = opening](const Cell& cell) {
                            const double phi = numerics::lifted(grid_, patch, cell);
                            const Index face = grid_.index(cell) - side % 2 * grid_.strides()[side / 2];
                            if (phi < 2 * grid_.spacing() && grid_.device()->opening_at(side, cell) == opening) {
                                const double beyond = level_sets.band();
                                caps.push_back({face, side / 2, patch.droplet, side % 2 == 0 ? beyond : phi,
                                                side % 2 == 0 ? phi : beyond, 0});
                            }
                        });
        }
    }
}

// It is zero in the outer half of the buffer, which is as far as the curvature's stencil and repeated
// reinitializations feel the boundary.
double OutflowBuffer::weight(double cells) const {
    const double x = std::clamp(2 * cells / width_ - 1, 0.0, 1.0);
    return x * x * (3 - 2 * x);
}

double OutflowBuffer::weight_at(Index face, int axis) const {
    return weight(distance(face, axis));
}

const InterfaceField& OutflowBuffer::curvature(const Step& step, const InterfaceField& faces) {
    if (outflows().empty()) {
        return faces;
    }
    const ByDroplet<bool> near = droplets_near(step.read(fields::level_set));
    blended_.clear();
    if (std::ranges::any_of(near, [](const auto& droplet) { return droplet.second; })) {
        blended_ = faces;
        add_caps(step.read(fields::level_set), blended_);
    }
    std::vector<std::size_t> chosen;
    std::vector<double> weights;
    std::vector<Member> members;
    for (std::size_t n = 0; n < blended_.size(); ++n) {
        if (const InterfaceFace& face = blended_[n]; near.at(face.droplet)) {
            const bool is_cap = n >= faces.size();
            const double cells = distance(face.face, face.axis);
            const double w = is_cap ? 0 : weight(cells);
            // The floor gives a mean to a piece that lies wholly in the outer half.
            const double share = is_cap ? 0 : w + 1e-9;
            const bool touches = cells < touching && (face.phi_low < 0) != (face.phi_high < 0);
            const Index inner = face.face + (face.phi_high < face.phi_low ? grid_.strides()[face.axis] : 0);
            chosen.push_back(n);
            weights.push_back(w);
            members.push_back(
                {face.droplet, grid_.layout().cell(inner), {share * face.curvature, share, touches ? 1.0 : 0.0}});
        }
    }
    sum_over_pieces(grid_, members);
    for (std::size_t n = 0; n < chosen.size(); ++n) {
        const auto [sum, total, touches] = members[n].values;
        double& kappa = blended_[chosen[n]].curvature;
        kappa += touches > 0 && total > 0 ? (1 - weights[n]) * (sum / total - kappa) : 0;
    }
    return blended_.empty() ? faces : blended_;
}

// A smoothing that faded along the film would be no gradient, and would drive a flow.
const InterfaceField& OutflowBuffer::films(const Step& step, const InterfaceField& faces) {
    if (outflows().empty()) {
        return faces;
    }
    const ByDroplet<bool> near = droplets_near(step.read(fields::level_set));
    far_films_.clear();
    std::ranges::copy_if(faces, std::back_inserter(far_films_),
                         [&](const InterfaceFace& face) { return !near.at(face.droplet); });
    return far_films_;
}

} // namespace meniscus::tension
