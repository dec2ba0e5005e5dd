#include "run/stored_velocity.hpp"

#include <cmath>

namespace meniscus {
namespace {

struct Stencil {
    std::array<int, 4> cells{};
    std::array<double, 4> weights{1};
    int count = 1;
};

/// Lagrange's weights at `place`, of points from `low` up to `high`. With a period they go on without end.
Stencil cubic_stencil(double place, int low, int high, bool wraps) {
    Stencil stencil;
    stencil.count = wraps ? 4 : std::min(4, high - low);
    place = wraps ? place : std::clamp(place, low - 0.5, high - 0.5);
    const int centered = static_cast<int>(std::floor(place)) - 1;
    const int first = wraps ? centered : std::clamp(centered, low, high - stencil.count);
    for (int n = 0; n < stencil.count; ++n) {
        stencil.cells[n] = wraps ? ((first + n) % high + high) % high : first + n;
        stencil.weights[n] = 1;
        for (int other = 0; other < stencil.count; ++other) {
            stencil.weights[n] *= other == n ? 1 : (place - (first + other)) / (n - other);
        }
    }
    return stencil;
}

} // namespace

StoredVelocity::StoredVelocity(StateReader& reader, const Problem& domain, const Box& cells) : domain_(domain) {
    for (int component = 0; component < domain.dimension; ++component) {
        const std::string name = std::string("fields/velocity/") + "xyz"[component];
        Box box = intersection(cells, {{}, domain.cells});
        for (int axis = 0; axis < domain.dimension; ++axis) {
            if (domain.periodic(axis) && box.extent(axis) < cells.extent(axis)) {
                box.low[axis] = 0;
                box.high[axis] = domain.cells[axis];
            }
        }
        // The faces on the low boundary.
        box.low[component] -= box.low[component] == 0 && !domain.periodic(component) ? 1 : 0;
        components_[component] = ScalarField(Layout(box, domain.dimension, 0));
        if (reader.has(name)) {
            reader.field(name, components_[component], box);
        }
    }
}

double StoredVelocity::operator()(int component, const Vector& position) const {
    const ScalarField& u = components_[component];
    const Box& box = u.layout().box();
    std::array<Stencil, 3> stencils;
    for (int axis = 0; axis < domain_.dimension; ++axis) {
        const double period = domain_.cells[axis];
        double place = (position[axis] - domain_.origin[axis]) / domain_.spacing;
        place -= domain_.periodic(axis) ? period * std::floor(place / period) : 0;
        stencils[axis] = cubic_stencil(place - (axis == component ? 1 : 0.5), box.low[axis], box.high[axis],
                                       domain_.periodic(axis) && box.extent(axis) == domain_.cells[axis]);
    }
    const auto& [x, y, z] = stencils;
    double sum = 0;
    for (int k = 0; k < z.count; ++k) {
        for (int j = 0; j < y.count; ++j) {
            for (int i = 0; i < x.count; ++i) {
                sum += x.weights[i] * y.weights[j] * z.weights[k] * u.at({x.cells[i], y.cells[j], z.cells[k]});
            }
        }
    }
    return sum;
}

} // namespace meniscus
