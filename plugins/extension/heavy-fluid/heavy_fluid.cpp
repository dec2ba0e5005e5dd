#include <meniscus/device.hpp>
#include <meniscus/numerics/extension.hpp>
#include <meniscus/numerics/linear_fit.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// A face in a band. Lengths are in cells.
struct BandFace {
    Index face;
    double distance;
    /// The gradient of the distance.
    Vector normal;
    double transport = 0;
};

/// Near an interface, a plane through the heavy fluid's velocity gives the value U and the gradient G on each face.
/// With the distance d, the normal n and the heavy fluid's share m of the face's mass,
///
///     heavy_velocity = U,       transport_velocity = m u + (1 - m) U - d G n.
///
/// The second is the velocity of the nearest point of the interface, so phi stays a distance and gets no kink. Further
/// out a face takes the last step's value from two cells nearer.
class HeavyFluid final : public Stage {
public:
    static void describe(Description& d) {
        d.role("extension").summary("Continues the heavy fluid's velocity across interfaces.");
        d.passive().follows_droplets();
        d.reads(fields::velocity, Reach{numerics::fit_reach});
        d.reads(fields::density, Reach{numerics::fit_reach}).with_faces();
        d.reads(fields::level_set, Reach{1});
        d.writes(fields::heavy_velocity);
        d.writes(fields::transport_velocity);
    }

    explicit HeavyFluid(const Setup& setup) : fluids_(setup.fluids()) {
        if (const Device* device = setup.grid().device(); device != nullptr && device->has_faces()) {
            throw InputError(
                "the extension does not work beside solids or openings. Use methods/default or methods/viscous.");
        }
        const auto [light, heavy] = std::minmax(fluids_.ambient.density, fluids_.droplet.density);
        if (heavy < 10 * light) {
            setup.warn("at a density ratio under 10 the interface does not move with the heavy fluid alone.");
        }
    }

    /// Each pass brings the interface's velocity two cells further.
    void start(Step& step) override {
        const double cells = step.read(fields::level_set).band() / step.grid().spacing();
        for (int pass = 0; pass * stride < cells; ++pass) {
            advance(step);
        }
    }

    void advance(Step& step) override {
        step.refresh(fields::transport_velocity, Reach{stride + 1});
        with_dimension(step.grid().dimension(), [&](auto dimension) {
            for (int c = 0; c < dimension; ++c) {
                this->list_faces<dimension>(step, c);
                this->extend<dimension>(step, c);
            }
        });
    }

private:
    /// The faces whose fit has heavy fluid in its reach, and which the curvature's stencil sees.
    static constexpr double near = numerics::fit_reach - 0.5;
    static constexpr int stride = 2;

    template <int Dimension>
    void list_faces(const Step& step, int c) {
        const Grid& grid = step.grid();
        const LevelSets& level_sets = step.read(fields::level_set);
        const Box inner = grid.inner_faces(c);
        faces_.clear();
        for (const Patch& patch : level_sets.patches()) {
            const Strides& s = patch.strides();
            for_each_in(patch.band, [&](BandCell i) {
                const double* const phi = &patch.phi[i.index];
                Vector slope{};
                for (int a = 0; a < Dimension; ++a) {
                    slope[a] =
                        a == c ? phi[s[c]] - phi[0] : 0.5 * (face_mean(phi, s[a], s[c]) - face_mean(phi, -s[a], s[c]));
                }
                if (inner.contains(i.cell())) {
                    faces_.push_back(
                        {i.grid_index, face_mean(phi, 0, s[c]) / grid.spacing(), 1 / grid.spacing() * slope});
                }
            });
        }
        // Where bands overlap, the nearest droplet has the face.
        if (level_sets.held().size() > 1) {
            std::ranges::stable_sort(faces_, {}, [](const BandFace& f) { return std::pair(f.face, f.distance); });
            const auto same = [](const BandFace& a, const BandFace& b) { return a.face == b.face; };
            faces_.erase(std::unique(faces_.begin(), faces_.end(), same), faces_.end());
        }
    }

    template <int Dimension>
    void extend(Step& step, int c) {
        const Grid& grid = step.grid();
        const double* const u = step.read(fields::velocity)[c].data();
        double* const heavy = step.write(fields::heavy_velocity)[c].data();
        double* const transport = step.write(fields::transport_velocity)[c].data();
        // The faces on the low boundaries lie in the halo.
        Box all = grid.local();
        --all.low[c];
        for_each_cell(grid.layout(), all, [u, heavy](Index i) { heavy[i] = u[i]; });

        const numerics::HeavyShare share(fluids_, step.read(fields::density));
        loops::for_each_item(faces_.size(), [=, faces = faces_.data(), s = grid.strides()](Index n) {
            BandFace& f = faces[n];
            if (std::abs(f.distance) >= near) {
                f.transport = from_nearer<Dimension>(f, transport, s);
                return;
            }
            const auto weight = [share, c](Index i) { return share(c, i); };
            const auto [U, G] = numerics::fit_plane<Dimension>(u, weight, s, f.face);
            const double theta = weight(f.face);
            heavy[f.face] = theta < 1 ? U : u[f.face];
            // At a kink of phi the normal fades, and the shift with it.
            f.transport = std::lerp(U, u[f.face], share.of_mass(theta)) -
                          f.distance * dot(G, f.normal) / std::max(dot(f.normal, f.normal), 0.5);
        });

        for_each_cell(grid.layout(), all, [u, transport](Index i) { transport[i] = u[i]; });
        for (const BandFace& f : faces_) {
            transport[f.face] = f.transport;
        }
    }

    /// Interpolates linearly, `stride` cells along the normal. Where phi is flat, that is at the face itself.
    template <int Dimension>
    [[nodiscard]] static double from_nearer(const BandFace& f, const double* values, const Strides& s) {
        constexpr double flat = 1e-6;
        const double scale = -std::copysign(stride, f.distance) / (norm(f.normal) + flat);
        Index corner = f.face;
        Vector t{};
        for (int a = 0; a < Dimension; ++a) {
            const double whole = std::floor(scale * f.normal[a]);
            corner += static_cast<Index>(whole) * s[a];
            t[a] = scale * f.normal[a] - whole;
        }
        const auto line = [&](Index i) { return values[i] + t[0] * (values[i + 1] - values[i]); };
        const auto plane = [&](Index i) { return (1 - t[1]) * line(i) + t[1] * line(i + s[1]); };
        return Dimension == 2 ? plane(corner) : (1 - t[2]) * plane(corner) + t[2] * plane(corner + s[2]);
    }

    Fluids fluids_;
    std::vector<BandFace> faces_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("heavy-fluid", meniscus::HeavyFluid)
