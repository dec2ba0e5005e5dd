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

/// The sum of the wall's principal curvatures beside a face, in cells; positive around a convex solid.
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
    return sum;
}

class FaceCutter {
public:
    FaceCutter(const Grid& grid, const WallPoints& points, Device& device, int component)
        : grid_(grid), points_(points), device_(device), c_(component), layout_(grid.local(), grid.dimension(), 1),
          first_(layout_.index(layout_.with_halo().low)),
          means_(static_cast<std::size_t>(layout_.with_halo().cells())) {}

    void cut(const WallLaw& law) {
        for_each_in(layout_.with_halo(), [&](const Cell& cell) { measure(cell); });
        std::vector<Device::WallFace>& wall_faces = device_.wall_faces[c_];
        for_each_row(grid_.inner_faces(c_), [&](Cell cell, int length) {
            for (int i = 0; i < length; ++i, ++cell[0]) {
                add_wall_face(cell);
            }
            law.find_drag(row_);
            for (std::size_t n = 0; n < row_.size(); ++n) {
                wall_faces[wall_faces.size() - row_.size() + n].drag = row_[n].drag;
            }
            row_.clear();
        });
    }

private:
    /// In cells. The faces beside those that a wall cuts are nearer to it.
    static constexpr double near = 2.6;
    /// A face with less is closed. The flux that it loses is under a thousandth of that of the next.
    static constexpr double least_aperture = 0.02 + tie_margin;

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
        device_.aperture[c_].at(cell) = means.aperture = means.aperture < least_aperture ? 0 : means.aperture;
        means_[layout_.index(cell) - first_] = means;
    }

    void add_wall_face(const Cell& cell) {
        const FaceMeans* const own = &means_[layout_.index(cell) - first_];
        if (own->aperture == 0) {
            return;
        }
        Device::WallFace face{grid_.index(cell), 0, 0, {}, 0};
        FaceMeans laplacian;
        double total = 0;
        for (int side = 0; side < 2 * grid_.dimension(); ++side) {
            const FaceMeans& next = own[(2 * (side % 2) - 1) * layout_.strides()[side / 2]];
            add_difference(laplacian, next, *own);
            total += face.shares[side / 2][side % 2] =
                std::max(next.depth - own->depth, 0.0) + 1e-3 * std::abs(next.aperture - own->aperture);
        }
        if (total < 1e-7) {
            return;
        }
        for (auto& [below, above] : face.shares) {
            below /= total;
            above /= total;
        }
        const double h = grid_.spacing();
        const Vector center = grid_.face(cell, c_);
        const auto wall = points_.nearest(center, 2 * near * h).value_or(WallPoints::Nearest{});
        face.solid = wall.solid;
        device_.wall_faces[c_].push_back(face);

        const double* const d = &device_.distance.at(cell);
        const Index s = device_.distance.layout().strides()[c_];
        row_.push_back({.center = center,
                        .means = *own,
                        .laplacian = laplacian,
                        .slip_length = device_.solids[wall.solid].surface.slip_length / h,
                        .curvature = wall_curvature(grid_, device_, cell, wall, c_),
                        .normal = wall.normal[c_],
                        .hessian = 0.5 * (d[2 * s] - d[s] - d[0] + d[-s]) / h});
    }

    const Grid& grid_;
    const WallPoints& points_;
    Device& device_;
    int c_;
    /// That of `means_`, and the index of its first entry.
    Layout layout_;
    Index first_;
    std::vector<FaceMeans> means_;
    /// The last of the wall faces, which still lack their drag.
    std::vector<CutFace> row_;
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
    FaceMeans means;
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

void add_difference(FaceMeans& laplacian, const FaceMeans& next, const FaceMeans& own) {
    for (const auto mean : {&FaceMeans::aperture, &FaceMeans::height, &FaceMeans::depth, &FaceMeans::height_squared,
                            &FaceMeans::depth_squared}) {
        laplacian.*mean += next.*mean - own.*mean;
    }
}

void cut_faces(const Grid& grid, const WallPoints& points, const WallLaw& law, Device& device) {
    for (int c = 0; c < grid.dimension(); ++c) {
        FaceCutter(grid, points, device, c).cut(law);
    }
}

} // namespace meniscus::device
