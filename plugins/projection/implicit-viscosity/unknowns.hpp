/// The unknowns of the Stokes system, as the vectors of GMRES.
#pragma once

#include <meniscus/linalg/field_basis.hpp>

namespace meniscus::stokes {

/// The velocity, the pressure, and the uniform force that constrains a mean velocity.
struct Unknowns {
    VectorField velocity;
    ScalarField pressure;
    Vector force{};
};

/// The same in fields that are kept elsewhere.
struct Solution {
    VectorField& velocity;
    ScalarField& pressure;
    Vector force{};
};

/// As `linalg::Gmres` wants it. Ghost cells go along with the sums, so those of a dual must be zero.
class StokesSpace {
public:
    using Vector = Unknowns;

    StokesSpace(const Grid& grid, const discrete::FluidRows& rows) : grid_(grid), fields_(grid, rows) {}

    [[nodiscard]] Unknowns make() const { return {VectorField(grid_.layout()), ScalarField(grid_.layout())}; }

    [[nodiscard]] std::vector<double> products(std::span<const Unknowns> xs, const Unknowns& y) const {
        std::vector<double> sums(xs.size());
        for (int part = 0; part <= grid_.dimension(); ++part) {
            fields_.add_products(parts_of(xs, part), part_of(y, part), sums);
        }
        grid_.ranks().sum(sums);
        for (std::size_t n = 0; n < xs.size(); ++n) {
            for (int axis = 0; axis < 3; ++axis) {
                sums[n] += xs[n].force[axis] * y.force[axis];
            }
        }
        return sums;
    }

    template <class Any>
    void combine(Any& x, double own, std::span<const double> factors, std::span<const Unknowns> xs) const {
        for (int part = 0; part <= grid_.dimension(); ++part) {
            fields_.combine(part_of(x, part), own, factors, parts_of(xs, part));
        }
        for (int axis = 0; axis < 3; ++axis) {
            x.force[axis] *= own;
            for (std::size_t n = 0; n < xs.size(); ++n) {
                x.force[axis] += factors[n] * xs[n].force[axis];
            }
        }
    }

private:
    template <class Any>
    [[nodiscard]] static auto part_of(Any& x, int part) -> decltype(x.pressure.data()) {
        return part == 0 ? x.pressure.data() : x.velocity[part - 1].data();
    }

    [[nodiscard]] static std::vector<const double*> parts_of(std::span<const Unknowns> xs, int part) {
        std::vector<const double*> parts(xs.size());
        std::ranges::transform(xs, parts.begin(), [part](const Unknowns& x) { return part_of(x, part); });
        return parts;
    }

    const Grid& grid_;
    linalg::FieldBasis fields_;
};

} // namespace meniscus::stokes
