/// The developed flow in a long duct of an opening's section: -L u + drag u = 1, as the viscous solve discretizes it.
#include <meniscus/boundary_services.hpp>
#include <meniscus/linalg/conjugate_gradients.hpp>
#include <meniscus/plugin.hpp>

namespace meniscus {
namespace {

/// An opening's faces as the unknowns of a linear system.
struct Unknowns {
    Index count;

    template <class Body>
    void for_each(Body body) const {
        for (Index i = 0; i < count; ++i) {
            body(i);
        }
    }
};

class DuctFlow final : public Stage, public InletProfile {
public:
    static void describe(Description& d) {
        d.role("inlet").outside_steps().summary("The profile of the velocity on an opening with a flow rate.");
        d.choice("profile", {"developed", "uniform"}, "That of a long duct of the opening's section, or a plug.");
        d.offers(services::inlet);
    }

    explicit DuctFlow(const Setup& setup)
        : is_uniform_(setup.parameter<std::string>("profile") == "uniform"),
          least_drag_(1e-6 / std::pow(std::ranges::max(setup.problem().cells), 2)) {}

    void find_profile(std::span<InletFace> faces) const override {
        const ScalarField developed = is_uniform_ ? ScalarField() : solve(faces);
        for (Index i = 0; i < std::ssize(faces); ++i) {
            faces[i].speed = is_uniform_ ? faces[i].aperture : developed[i];
        }
    }

private:
    [[nodiscard]] ScalarField solve(std::span<const InletFace> faces) const {
        const auto count = static_cast<int>(faces.size());
        const Unknowns unknowns{count};
        const Layout layout({{}, {count, 1, 1}}, 1, 0);
        ScalarField u(layout);
        ScalarField residual(layout);
        ScalarField direction(layout);
        ScalarField image(layout);
        const auto image_of = [&](const ScalarField& x, auto row) {
            double product = 0;
            unknowns.for_each([&](Index i) {
                image[i] = row(faces[i], x[i]);
                product += x[i] * image[i];
            });
            return linalg::Image{image.data(), product};
        };
        const auto apply = [&](const ScalarField& x) {
            return image_of(x, [&](const InletFace& face, double own) {
                double sum = (face.drag + least_drag_) * own;
                for (const std::size_t next : face.neighbours) {
                    sum += own - x[static_cast<Index>(next)];
                }
                return sum;
            });
        };
        const auto precondition = [&](const ScalarField& r) {
            return image_of(r, [](const InletFace& face, double own) { return own / (4 + std::abs(face.drag)); });
        };
        residual.fill(1);
        linalg::conjugate_gradients(
            unknowns, apply, precondition, residual, u, direction,
            {.tolerance = 1e-10, .most_iterations = 1000 + count, .unknown = "an inlet's profile"});
        return u;
    }

    bool is_uniform_;
    /// It makes the profile uniform where there is no wall.
    double least_drag_;
};

} // namespace
} // namespace meniscus

MENISCUS_PLUGIN("duct-flow", meniscus::DuctFlow)
