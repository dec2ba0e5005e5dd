#include <meniscus/linalg/gmres.hpp>

namespace meniscus::linalg {

void Hessenberg::Rotation::apply(double& a, double& b) const {
    const double first = cosine * a + sine * b;
    b = cosine * b - sine * a;
    a = first;
}

void Hessenberg::add_column(std::vector<double> products) {
    std::vector<double>& column = triangle_.emplace_back(std::move(products));
    const std::size_t k = rotations_.size();
    double rest = column.back();
    for (std::size_t n = 0; n <= k; ++n) {
        rest -= column[n] * column[n];
    }
    // Under this floor, the cancellation leaves no digit of the new vector's norm.
    column.back() = std::sqrt(std::max(rest, 1e-13 * column.back()));
    orthogonalizer_.assign(k + 2, 1 / column.back());
    for (std::size_t n = 0; n <= k; ++n) {
        orthogonalizer_[n] = -column[n] / column.back();
    }

    for (std::size_t n = 0; n < k; ++n) {
        rotations_[n].apply(column[n], column[n + 1]);
    }
    const double length = std::hypot(column[k], column[k + 1]);
    rotations_.push_back({column[k] / length, column[k + 1] / length});
    column[k] = length;
    rhs_.push_back(0);
    rotations_[k].apply(rhs_[k], rhs_[k + 1]);
}

std::vector<double> Hessenberg::solution(bool adds_residual) const {
    std::vector<double> y(rhs_.begin(), rhs_.end() - 1);
    for (std::size_t k = y.size(); k-- > 0;) {
        y[k] /= triangle_[k][k];
        for (std::size_t n = 0; n < k; ++n) {
            y[n] -= triangle_[k][n] * y[k];
        }
    }
    if (!adds_residual) {
        return y;
    }
    std::vector<double> residual(rhs_.size());
    residual.back() = rhs_.back();
    for (std::size_t n = rotations_.size(); n-- > 0;) {
        Rotation{rotations_[n].cosine, -rotations_[n].sine}.apply(residual[n], residual[n + 1]);
    }
    // Its last entry belongs to the newest vector as it would be once orthogonal.
    const double newest = std::exchange(residual.back(), 0);
    y.push_back(0);
    for (std::size_t n = 0; n < y.size(); ++n) {
        y[n] += residual[n] + newest * orthogonalizer_[n];
    }
    return y;
}

} // namespace meniscus::linalg
