#include "device/shapes.hpp"

#include <meniscus/vector_algebra.hpp>

#include <cmath>

namespace meniscus {
namespace {

class ShapeOf {
public:
    ShapeOf(int dimension, const ShapeMaker& make_shape, const DropletEntry& entry)
        : dimension_(dimension), make_shape_(&make_shape), entry_(&entry) {}

    InitialShape operator()(const Sphere& sphere) const {
        const auto distance = [sphere](const Vector& x) { return norm(x - sphere.center) - sphere.radius; };
        return {distance, around(sphere.center, {sphere.radius, sphere.radius, sphere.radius}), true, entry_, {}, true};
    }

    InitialShape operator()(const Ellipsoid& ellipsoid) const {
        const auto level = [ellipsoid, dimension = dimension_](const Vector& x) {
            double sum = 0;
            for (int axis = 0; axis < dimension; ++axis) {
                sum += square((x[axis] - ellipsoid.center[axis]) / ellipsoid.radii[axis]);
            }
            return std::sqrt(sum) - 1;
        };
        return {level, around(ellipsoid.center, ellipsoid.radii), false, entry_};
    }

    InitialShape operator()(const ImplicitShape& shape) const {
        return {[level = shape.level](const Vector& x) { return level(x); }, std::nullopt, !shape.redistance, entry_};
    }

    InitialShape operator()(const PluginUse& /*plugin*/) const {
        const std::shared_ptr<const Shape> shape = (*make_shape_)(*entry_);
        return {[shape](const Vector& x) { return shape->level(x); },
                shape->corners(),
                false,
                entry_,
                {},
                shape->is_distance()};
    }

private:
    static std::array<Vector, 2> around(const Vector& c, const Vector& r) { return {c - r, c + r}; }

    int dimension_;
    const ShapeMaker* make_shape_;
    const DropletEntry* entry_;
};

} // namespace

double estimated_distance(const Grid& grid, const InitialShape& shape, const Vector& x) {
    const double f = shape.level(x);
    if (shape.is_distance || f == 0) {
        return f;
    }
    const double step = 0.25 * grid.spacing();
    double slope = 0;
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        Vector ahead = x;
        Vector behind = x;
        ahead[axis] += step;
        behind[axis] -= step;
        slope = std::hypot(slope, (shape.level(ahead) - shape.level(behind)) / (2 * step));
    }
    // Where f is flat, as a step function is, only its sign is known.
    return slope > 0 ? f / slope : f * std::numeric_limits<double>::infinity();
}

std::vector<InitialShape> initial_shapes(const std::vector<DropletEntry>& entries, int dimension,
                                         const ShapeMaker& make_shape) {
    std::vector<InitialShape> shapes;
    shapes.reserve(entries.size());
    for (const DropletEntry& entry : entries) {
        shapes.push_back(std::visit(ShapeOf(dimension, make_shape, entry), entry.shape));
    }
    return shapes;
}

} // namespace meniscus
