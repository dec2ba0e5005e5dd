/// The velocity as an advection scheme sees it: in cells a step.
#pragma once

#include <meniscus/loops.hpp>
#include <meniscus/stage.hpp>

namespace meniscus::numerics {

/// The sum over the axes of the greatest speed, in cells per unit time. Times the step, it is the CFL number.
[[nodiscard]] inline double cells_per_time(const Step& step) {
    const Vector peak = step.peak_velocity();
    return (peak[0] + peak[1] + peak[2]) / step.grid().spacing();
}

/// Limits the CFL number to a scheme's own bound, and to 1, since a band has only one cell to spare.
inline void limit_advection(const Step& step, TimeStep& time_step, double stable_courant) {
    if (step.problem().level_sets > 0) {
        time_step.limit("advective", std::min(stable_courant, 1.0) / cells_per_time(step));
    }
}

/// c = u dt / h at cell centres, for the step's `transport_dt`. It reads the velocity with a reach of 1.
template <int Dimension>
class Courant {
public:
    explicit Courant(const Step& step)
        : strides_(step.grid().strides()), scale_(step.transport_dt() / step.grid().spacing()) {
        const VectorField& velocity = step.read(fields::velocity);
        for (int axis = 0; axis < Dimension; ++axis) {
            u_[axis] = velocity[axis].data();
        }
    }

    [[nodiscard]] Vector at(Index i) const {
        return {0.5 * scale_ * faces(0, i), 0.5 * scale_ * faces(1, i),
                Dimension == 3 ? 0.5 * scale_ * faces(2, i) : 0};
    }

    /// Component `a` of (c . grad) c, where `c` is `at(i)`.
    [[nodiscard]] double turn(int a, Index i, const Vector& c) const {
        double across = 0;
        for_each_axis<Dimension>([&](auto b) {
            if (a != b) {
                across += c[b] * (faces(a, i + stride(b)) - faces(a, i - stride(b)));
            }
        });
        return scale_ * (c[a] * (u_[a][i] - u_[a][i - stride(a)]) + 0.25 * across);
    }

    /// Like `gather_band`, for the first sweep of a step: `value(phi, courant, lane, slot)` is given phi at a span's
    /// first cell, and a copy of this object in which that cell has index 0.
    template <class Value>
    void gather(const Patch& patch, double* slots, Value value) const {
        vectorized([&patch, slots, value, whole = *this] {
            const std::span<const Span> band = patch.band;
            const double* const values = patch.phi.data();
            const Index plane = patch.strides()[Dimension - 1];
            for (std::size_t n = 0; n < band.size(); ++n) {
                // Nothing is in cache yet, and a band's rows are too short for the processor to foresee.
                const Span& coming = band[std::min(n + lead, band.size() - 1)];
                fetch(values + coming.index + 3 * plane);
                for (int a = 0; a < Dimension; ++a) {
                    fetch(whole.u_[a] + coming.grid_index + whole.strides_[Dimension - 1]);
                }

                const double* const phi = opaque(values + band[n].index);
                Courant own = whole;
                for_each_axis<Dimension>([&](auto a) { own.u_[a] = opaque(whole.u_[a] + band[n].grid_index); });
                const auto first = static_cast<Index>(n * lanes);
#pragma omp simd
                for (Index lane = 0; lane < lanes; ++lane) {
                    slots[first + lane] = value(phi, own, lane, first + lane);
                }
            }
        });
    }

private:
    /// How many spans ahead memory is fetched.
    static constexpr std::size_t lead = 8;

    /// GCC takes a function that only prefetches for one without effect, and drops the call unless it is inlined first.
    [[gnu::always_inline]] static void fetch(const double* span) {
        __builtin_prefetch(span);
        __builtin_prefetch(span + lanes - 1);
    }

    /// Hides how a pointer was made. The compiler then adds fixed offsets to it, where it would otherwise work out
    /// each of a stencil's fifty addresses anew for every span.
    static const double* opaque(const double* pointer) {
        asm("" : "+r"(pointer)); // NOLINT(hicpp-no-assembler)
        return pointer;
    }

    [[nodiscard]] Index stride(int axis) const {
        return axis == 0 ? 1 : strides_[axis];
    }
    [[nodiscard]] double faces(int axis, Index i) const {
        return u_[axis][i] + u_[axis][i - stride(axis)];
    }

    std::array<const double*, 3> u_{};
    Strides strides_;
    double scale_;
};

} // namespace meniscus::numerics
