#include "curves.hpp"

#include "../facets.hpp"

#include <numbers>

namespace meniscus::shapes {
namespace {

/// De Boor's algorithm, for a parameter between the knots `span` and `span + 1`.
Vector point_on(const Spline& spline, int span, double t) {
    const int p = spline.degree;
    std::vector<Vector> d(spline.controls.begin() + span - p, spline.controls.begin() + span + 1);
    for (int r = 1; r <= p; ++r) {
        for (int j = p; j >= r; --j) {
            const double low = spline.knots[span - p + j];
            const double alpha = (t - low) / (spline.knots[span + 1 + j - r] - low);
            d[j] = (1 - alpha) * d[j - 1] + alpha * d[j];
        }
    }
    return {d[p][0] / d[p][2], d[p][1] / d[p][2], 0};
}

/// Halves a stretch until it is flat. Two points test that, since the middle of an S lies on its chord.
void add_stretch(Chain& chain, const Spline& spline, int span, double from, double to, double sag, int depth) {
    constexpr int deepest = 8;
    const Segment chord{chain.back(), point_on(spline, span, to)};
    const auto is_near = [&](double share) {
        return squared_distance(chord, point_on(spline, span, from + share * (to - from))) <= square(0.8 * sag);
    };
    if (depth == deepest || (depth > 0 && is_near(0.3) && is_near(0.7))) {
        chain.push_back(chord[1]);
        return;
    }
    add_stretch(chain, spline, span, from, (from + to) / 2, sag, depth + 1);
    add_stretch(chain, spline, span, (from + to) / 2, to, sag, depth + 1);
}

} // namespace

Chain arc(const PlaneMap& ellipse, double start, double sweep, double sag) {
    // A chord across the angle a sags by r a^2 / 8.
    constexpr double most_chords = 4096;
    const double angle = std::min(std::sqrt(8 * sag / ellipse.stretch()), std::numbers::pi / 8);
    const int chords = static_cast<int>(std::max(1.0, std::min(most_chords, std::ceil(std::abs(sweep) / angle))));
    Chain chain;
    for (int n = 0; n <= chords; ++n) {
        const double a = start + sweep * n / chords;
        chain.push_back(ellipse(Vector{std::cos(a), std::sin(a), 0}));
    }
    return chain;
}

void add_bulge(Chain& chain, const Vector& to, double bulge, double sag) {
    const Vector from = chain.back();
    if (std::abs(bulge) > 0.01 || std::abs(bulge) * norm(to - from) / 2 > sag) {
        const Vector center = 0.5 * (from + to) + (bulge - 1 / bulge) / 4 * normal_of(Segment{from, to});
        const Vector u = from - center;
        const Chain points = arc({center, u, {-u[1], u[0], 0}}, 0, 4 * std::atan(bulge), sag);
        chain.insert(chain.end(), points.begin() + 1, points.end() - 1);
    }
    chain.push_back(to);
}

Chain flattened(const Spline& spline, double sag) {
    Chain chain;
    for (int span = spline.degree; span < std::ssize(spline.controls); ++span) {
        if (spline.knots[span] < spline.knots[span + 1]) {
            if (chain.empty()) {
                chain.push_back(point_on(spline, span, spline.knots[span]));
            }
            add_stretch(chain, spline, span, spline.knots[span], spline.knots[span + 1], sag, 0);
        }
    }
    return chain;
}

} // namespace meniscus::shapes
