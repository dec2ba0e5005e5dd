#include <meniscus/linalg/gmres.hpp>

#include <doctest/doctest.h>

#include <array>
#include <numeric>

namespace {

constexpr int size = 10;
using Values = std::array<double, size>;

struct Arrays {
    using Vector = Values;

    [[nodiscard]] static Values make() { return {}; }

    [[nodiscard]] static std::vector<double> products(std::span<const Values> xs, const Values& y) {
        std::vector<double> sums;
        for (const Values& x : xs) {
            sums.push_back(std::inner_product(x.begin(), x.end(), y.begin(), 0.0));
        }
        return sums;
    }

    static void combine(Values& x, double own, std::span<const double> factors, std::span<const Values> xs) {
        for (int i = 0; i < size; ++i) {
            x[i] *= own;
            for (std::size_t n = 0; n < xs.size(); ++n) {
                x[i] += factors[n] * xs[n][i];
            }
        }
    }
};

/// Upwind convection with diffusion, which is not symmetric.
Values convected(const Values& x) {
    Values Tx{};
    for (int i = 0; i < size; ++i) {
        Tx[i] = x[i] - (i > 0 ? 0.6 * x[i - 1] : 0) - (i + 1 < size ? 0.1 * x[i + 1] : 0);
    }
    return Tx;
}

/// W z, for a diagonal W.
Values weighted(Values z) {
    for (int i = 0; i < size; ++i) {
        z[i] *= 1 + i;
    }
    return z;
}

constexpr Values exact{3, -1, 4, 1, -5, 9, 2, -6, 5, 3};

Values residual_of(const Values& x) {
    Values error{};
    std::ranges::transform(exact, x, error.begin(), std::minus());
    return convected(error);
}

double norm_of(const Values& z) {
    return std::sqrt(Arrays::products({&z, 1}, weighted(z)).front());
}

auto cycle(Values& x, const meniscus::linalg::Restart& restart) {
    meniscus::linalg::Gmres gmres{Arrays{}};
    gmres.rhs() = residual_of(x);
    gmres.dual() = weighted(gmres.rhs());
    const auto T = [](const Values& v, Values& Tv, Values& dual) { dual = weighted(Tv = convected(v)); };
    return gmres.restart_cycle(x, T, gmres.rhs_norm(), restart);
}

} // namespace

TEST_CASE("GMRES reports its true residual, which falls, and ends in as many iterations as there are unknowns") {
    double last = norm_of(residual_of({}));
    for (int iterations = 1; iterations < size; ++iterations) {
        Values x{};
        const double residual = cycle(x, {.most_iterations = iterations}).residual;
        CHECK(residual == doctest::Approx(norm_of(residual_of(x))).epsilon(1e-6));
        CHECK(residual < std::exchange(last, residual));
    }
    Values x{};
    cycle(x, {.most_iterations = size});
    CHECK(norm_of(residual_of(x)) < 1e-9);
}

TEST_CASE("GMRES stops at its target, and may add the residual") {
    Values x{};
    const auto [iterations, residual] = cycle(x, {.target = 1, .most_iterations = size});
    CHECK(iterations < size);
    CHECK(residual <= 1);
    Values added{};
    cycle(added, {.target = 1, .most_iterations = size, .adds_residual = true});
    for (int i = 0; i < size; ++i) {
        CHECK(added[i] == doctest::Approx(x[i] + residual_of(x)[i]).epsilon(1e-10));
    }
}
