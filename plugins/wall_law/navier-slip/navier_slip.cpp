/// Navier's condition, u - u_wall = b du/dn, with b the slip length. Lengths are in cells.
///
/// Near a wall the velocity relative to it is in proportion to d + b, with d the distance. So the mean velocity of a
/// face is in proportion to
///
///     psi = mean of max(d, 0) + b a,
///
/// with a the open share of the face. The drag is the term that makes the plain Laplacian L exact for that profile:
///
///     L psi - drag psi = L (mean of d),       drag = (L chi + b L a) / psi,       chi = mean of max(-d, 0).
///
/// On a wall of curvature kappa, d - kappa d^2 / 2 takes the place of d, since its Laplacian vanishes there.
///
/// The drag adds to the diagonal alone, and is of second order at any tilt. With point values in place of the means it
/// is the correction of Luchini et al., J. Comput. Phys. 2025; the means make the divergence of cut cells exact too.
#include <meniscus/boundary_services.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// At an edge the wall's curvature has no bound of its own.
constexpr double greatest_curvature = 0.4;
/// The normal component does not slip. One whose tangential part has a smaller square counts as that.
constexpr double least_tangential = 0.01;

/// The condition holds the shear stress, which on a curved wall is du/dn - kappa u. So 1 / b grows by the curvature
/// along the face's component.
double slip_along(const CutFace& face) {
    const double b = face.slip_length;
    const double tangential = 1 - face.normal * face.normal;
    const double curvature = tangential > least_tangential ? face.hessian / tangential : 0;
    return b * std::clamp(tangential / least_tangential, 0.0, 1.0) / std::max(1 + b * curvature, 0.25);
}

double drag_on(const CutFace& face) {
    const double b = slip_along(face);
    const double half_kappa = 0.5 * std::clamp(face.curvature, -greatest_curvature, greatest_curvature);
    const double psi = face.means.height - half_kappa * face.means.height_squared + b * face.means.aperture;
    const double of_chi = face.laplacian.depth + half_kappa * face.laplacian.depth_squared;
    // In a wall that is too thin, the depth is no distance. Where a rim that slips meets a side of the box, a negative
    // term offsets the side's own drag.
    const bool may_be_negative = face.is_on_opening && b > 0;
    return ((may_be_negative ? of_chi : std::max(of_chi, 0.0)) + b * face.laplacian.aperture) / (psi + 1e-6);
}

class NavierSlip final : public Stage, public WallLaw {
public:
    static void describe(Description& d) {
        d.role("wall_law").outside_steps().summary("Navier's slip condition on walls, or no slip, to second order.");
        d.choice("solids", {"cut", "staircase"},
                 "Whether a solid's wall is where it cuts the faces, or at the first closed ones, which is of first "
                 "order and has no slip.");
        d.offers(services::wall_law);
    }

    explicit NavierSlip(const Setup& setup) : is_staircase_(setup.parameter<std::string>("solids") == "staircase") {}

    void find_drag(std::span<CutFace> faces) const override {
        for (CutFace& face : faces) {
            face.drag = is_staircase_ ? 0 : drag_on(face);
        }
    }

    // The wall lies halfway between the cell and its ghost.
    [[nodiscard]] double reflection(double b) const override { return (2 * b - 1) / (2 * b + 1); }

private:
    bool is_staircase_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("navier-slip", meniscus::NavierSlip)
