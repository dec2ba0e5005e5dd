/// A face that lies barely in the heavy fluid is light, but that fluid's viscosity acts on it, and an explicit step
/// would shrink by the density ratio. So in each cell and on each edge
///
///     mu <= nu min(rho on the open faces that its stress acts on),
///
/// which makes nu the greatest kinematic viscosity that any face feels.
#pragma once

#include <meniscus/device.hpp>
#include <meniscus/numerics/materials.hpp>
#include <meniscus/vector_algebra.hpp>

namespace meniscus::mixture {

class ViscosityCap {
public:
    explicit ViscosityCap(double nu) : nu_(nu) {}

    /// The density needs a layer of ghost cells. So does a viscosity without values on edges, which gets them.
    void apply(const Grid& grid, const MaterialField& rho, MaterialField& mu) {
        open_rows(grid, rho, mu);
        if (!mu.has_edges()) {
            add_mean_edges(grid, mu);
        }
        const loops::FaceView faces = rho.on_faces();
        if (const Device* const device = solids_of(grid)) {
            const std::array aperture{device->aperture[0].data(), device->aperture[1].data(),
                                      device->aperture[2].data()};
            cap(grid, mu, [faces, aperture](int axis, Index i) {
                const double density = faces(axis, i);
                return aperture[axis][i] > 0 ? density : std::numeric_limits<double>::infinity();
            });
        } else {
            cap(grid, mu, faces);
        }
    }

private:
    struct Row {
        Cell first;
        int length;
    };

    /// Lists the rows' parts near which a material varies, with the ghost cells that hold the edges on the low walls.
    void open_rows(const Grid& grid, const MaterialField& rho, MaterialField& mu) {
        const Box& local = grid.local();
        Box cells = local;
        for (int axis = 0; axis < grid.dimension(); ++axis) {
            cells.low[axis] -= cells.low[axis] == 0 && !grid.periodic(axis) ? 1 : 0;
        }
        rows_.clear();
        for_each_row(cells, [&](const Cell& first, int length) {
            const Cell inner{first[0], std::max(first[1], local.low[1]), std::max(first[2], local.low[2])};
            IndexRange near = rho.varying_near(inner, length);
            near.cover(mu.varying_near(inner, length));
            if (!near.empty()) {
                rows_.push_back({{near.low, first[1], first[2]}, near.high - near.low});
            }
        });
        for (const Row& row : rows_) {
            static_cast<void>(mu.open(row.first, row.length));
        }
    }

    /// Sets `values[i] = value(i)` in the rows' parts that lie in a box.
    template <class Value>
    void set(ScalarField& values, const Box& box, Value value) const {
        loops::for_each_item(rows_, [box, value, out = values.data(), &layout = values.layout()](const Row& row) {
            const Box part = intersection(box, Box{{}, {row.length, 1, 1}}.shifted(row.first));
            if (!part.empty()) {
                const Index begin = layout.index(part.low);
                loops::for_each_index(begin, begin + part.extent(0), [value, out](Index i) { out[i] = value(i); });
            }
        });
    }

    void add_mean_edges(const Grid& grid, MaterialField& mu) const {
        mu.add_edges();
        const loops::MaterialView cells{mu.background(), {mu.excess().data()}};
        const Strides& s = grid.strides();
        for (int b = 1; b < grid.dimension(); ++b) {
            for (int a = 0; a < b; ++a) {
                set(mu.opened(a + b), grid.layout().with_halo(),
                    [cells, mean = mu.edge_mean, sa = s[a], sb = s[b]](Index i) {
                        return numerics::edge_mean(mean, cells, i, sa, sb) - cells.background;
                    });
            }
        }
    }

    template <class Density>
    void cap(const Grid& grid, MaterialField& mu, Density rho) const {
        const Strides& s = grid.strides();
        // A stress acts on two faces across axis a: the one of its own index, and the one a stride further.
        const auto cap_by = [&](int part, const Box& box, int a, Index stride) {
            set(mu.opened(part), box,
                [rho, a, stride, nu = nu_, background = mu.background(), excess = mu.excess(part).data()](Index i) {
                    return smaller(excess[i], nu * smaller(rho(a, i), rho(a, i + stride)) - background);
                });
        };
        for (int a = 0; a < grid.dimension(); ++a) {
            cap_by(0, grid.local(), a, -s[a]);
            for (int b = 0; b < grid.dimension(); ++b) {
                if (b != a) {
                    cap_by(a + b, grid.layout().with_halo(), a, s[b]);
                }
            }
        }
    }

    double nu_;
    std::vector<Row> rows_;
};

} // namespace meniscus::mixture
