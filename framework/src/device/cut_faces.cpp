#include "device/cut_faces.hpp"

namespace meniscus::device {
namespace {

/// For a face with this distance at its centre, whose variance over it is that of the average tilt.
FaceMeans uncut(double d) {
    const double square = d * d + 1.0 / 18;
    return d > 0 ? FaceMeans{1, d, 0, square, 0} : FaceMeans{0, 0, -d, 0, square};
}

double mean_square(const Vector& d) {
    return (d[0] * (d[0] + d[1]) + d[1] * (d[1] + d[2]) + d[2] * (d[2] + d[0])) / 6;
}

/// The means over a triangle of 1, d and d^2 where d > 0, for a linear d with these values at the corners.
Vector positive_part(Vector d) {
    std::ranges::sort(d);
    const auto [low, middle, high] = d;
    const Vector whole{1, (low + middle + high) / 3, mean_square(d)};
    if (high <= 0 || low >= 0) {
        return high > 0 ? whole : Vector{};
    }
    const double apex = middle <= 0 ? high : low;
    const double tip = apex * apex / ((high - low) * std::abs(apex - middle));
    const Vector of_tip{tip, tip * apex / 3, tip * apex * apex / 6};
    return middle <= 0 ? of_tip : along(whole, of_tip, -1);
}

/// The sum of the wall's principal curvatures beside a face, in cells; positive around a convex solid. At an edge it is
/// bounded.
double wall_curvature(const Grid& grid, const Device& device, const Cell& cell, const WallPoints::Nearest& wall,
                      int c) {
    // The cells around the face's foot on the wall, weighted linearly.
    Vector foot = along({1.0 * cell[0], 1.0 * cell[1], 1.0 * cell[2]}, wall.normal, -wall.distance / grid.spacing());
    foot[c] += 0.5;
    const Cell low{static_cast<int>(std::floor(foot[0])), static_cast<int>(std::floor(foot[1])),
                   static_cast<int>(std::floor(foot[2]))};
    double sum = 0;
    for_each_in(Box{{}, {2, 2, grid.dimension() - 1}}.shifted(low), [&](const Cell& corner) {
        const double* const d = &device.distance.at(corner);
        double weight = 1;
        double laplacian = 0;
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            const Index s = device.distance.layout().strides()[axis];
            weight *= 1 - std::abs(foot[axis] - corner[axis]);
            laplacian += d[s] - 2 * d[0] + d[-s];
        }
        sum += weight * laplacian / grid.spacing();
    });
    return std::clamp(sum, -0.4, 0.4);
}

/// The slip length of one component, in cells. Navier's condition holds the shear stress, which on a curved wall is
/// du/dn - kappa u, so 1 / b grows by the curvature along that component. The normal component does not slip.
double slip_of(const Grid& grid, const Device& device, const Cell& cell, int c, const WallPoints::Nearest& wall) {
    const double b = device.solids[wall.solid].surface.slip_length / grid.spacing();
    const double tangential = 1 - wall.normal[c] * wall.normal[c];
    const double* const d = &device.distance.at(cell);
    const Index s = device.distance.layout().strides()[c];
    const double second = 0.5 * (d[2 * s] - d[s] - d[0] + d[-s]) / grid.spacing();
    const double curvature = tangential > 0.01 ? second / tangential : 0;
    return b * std::clamp(100 * tangential, 0.0, 1.0) / std::max(1 + b * curvature, 0.25);
}

class FaceCutter {
public:
    FaceCutter(const Grid& grid, const WallPoints& points, Device& device, int component)
        : grid_(grid), points_(points), device_(device), c_(component), aperture_(device.aperture[component]),
          height_(grid.layout()), depth_(grid.layout()), height_squared_(grid.layout()), depth_squared_(grid.layout()) {
    }

    void cut() {
        for_each_in(grid_.local().grown(1, grid_.dimension()), [&](const Cell& cell) { measure(cell); });
        for_each_in(grid_.inner_faces(c_), [&](const Cell& cell) { add_drag(cell); });
    }

private:
    /// In cells. The faces beside those that a wall cuts are nearer to it.
    static constexpr double near = 2.6;

    void measure(const Cell& cell) {
        const double h = grid_.spacing();
        const double* const d = &device_.distance.at(cell);
        const double mean = face_mean(d, 0, device_.distance.layout().strides()[c_]) / h;
        FaceMeans means = uncut(mean);
        if (std::abs(mean) < near) {
            means = face_means(grid_, grid_.face(cell, c_), c_, [&](const Vector& x) {
                const auto wall = points_.nearest(x, 2 * near * h);
                return wall ? wall->distance / h : mean;
            });
        }
        aperture_.at(cell) = means.aperture < least_aperture ? 0 : means.aperture;
        height_.at(cell) = means.height;
        depth_.at(cell) = means.depth;
        height_squared_.at(cell) = means.height_squared;
        depth_squared_.at(cell) = means.depth_squared;
    }

    void add_drag(const Cell& cell) {
        const Index i = grid_.index(cell);
        Device::WallFace face{i, 0, 0, {}, 0};
        double of_depth = 0;
        double of_square = 0;
        double of_aperture = 0;
        double total = 0;
        for (int axis = 0; axis < grid_.dimension(); ++axis) {
            for (int end = 0; end < 2; ++end) {
                const Index next = i + (2 * end - 1) * grid_.strides()[axis];
                of_depth += depth_[next] - depth_[i];
                of_square += depth_squared_[next] - depth_squared_[i];
                of_aperture += aperture_[next] - aperture_[i];
                total += face.shares[axis][end] =
                    std::max(depth_[next] - depth_[i], 0.0) + 1e-3 * std::abs(aperture_[next] - aperture_[i]);
            }
        }
        if (aperture_[i] == 0 || total < 1e-7) {
            return;
        }
        for (auto& [below, above] : face.shares) {
            below /= total;
            above /= total;
        }
        const auto wall =
            points_.nearest(grid_.face(cell, c_), 2 * near * grid_.spacing()).value_or(WallPoints::Nearest{});
        const double b = slip_of(grid_, device_, cell, c_, wall);
        face.solid = wall.solid;
        // In a wall that is too thin, the depth is no distance.
        const double bend = 0.5 * wall_curvature(grid_, device_, cell, wall, c_);
        face.drag = (std::max(of_depth + bend * of_square, 0.0) + b * of_aperture) /
                    (height_[i] - bend * height_squared_[i] + b * aperture_[i] + 1e-6);
        device_.wall_faces[c_].push_back(face);
    }

    const Grid& grid_;
    const WallPoints& points_;
    Device& device_;
    int c_;
    ScalarField& aperture_;
    ScalarField height_;
    ScalarField depth_;
    ScalarField height_squared_;
    ScalarField depth_squared_;
};

} // namespace

// The face is a fan of eight triangles around its centre. In 2D the distance is the same along z.
FaceMeans face_means(const Grid& grid, const Vector& center, int axis,
                     const std::function<double(const Vector&)>& distance) {
    const double middle = distance(center);
    if (std::abs(middle) > 0.75) {
        return uncut(middle);
    }
    const int dimension = grid.dimension();
    const auto at = [&](int first, int second) {
        Vector x = center;
        x[(axis + 1) % dimension] += 0.5 * first * grid.spacing();
        x[(axis + 2) % 3] += dimension == 3 ? 0.5 * second * grid.spacing() : 0;
        return distance(x);
    };
    std::array<double, 8> ring{};
    if (dimension == 3) {
        ring = {at(1, 0), at(1, 1), at(0, 1), at(-1, 1), at(-1, 0), at(-1, -1), at(0, -1), at(1, -1)};
    } else {
        const double above = at(1, 0);
        const double below = at(-1, 0);
        ring = {above, above, middle, below, below, below, middle, above};
    }
    FaceMeans means{0, 0, 0};
    for (std::size_t n = 0; n < ring.size(); ++n) {
        const Vector corners{middle, ring[n], ring[(n + 1) % ring.size()]};
        const auto [share, height, square] = positive_part(corners);
        means.aperture += share / 8;
        means.height += height / 8;
        means.depth += (height - (corners[0] + corners[1] + corners[2]) / 3) / 8;
        means.height_squared += square / 8;
        means.depth_squared += (mean_square(corners) - square) / 8;
    }
    return means;
}

void cut_faces(const Grid& grid, const WallPoints& points, Device& device) {
    for (int c = 0; c < grid.dimension(); ++c) {
        FaceCutter(grid, points, device, c).cut();
    }
}

} // namespace meniscus::device
