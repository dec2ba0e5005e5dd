#include "study/outline.hpp"

#include "report/frame.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace meniscus::study {
namespace {

using report::Frame;
using report::Lattice;

/// The line from the point (i, j) to the next one along an axis.
using Edge = std::array<int, 3>;

/// Marching squares: for each edge that the interface crosses, the next one, with the droplet on the left.
std::map<Edge, Edge> link_crossings(const Lattice<float>& phi) {
    std::map<Edge, Edge> next;
    for (int j = 0; j + 1 < phi.size[1]; ++j) {
        for (int i = 0; i + 1 < phi.size[0]; ++i) {
            const std::array inside{phi.at(i, j) < 0, phi.at(i + 1, j) < 0, phi.at(i + 1, j + 1) < 0,
                                    phi.at(i, j + 1) < 0};
            const std::array<Edge, 4> sides{{{i, j, 0}, {i + 1, j, 1}, {i, j + 1, 0}, {i, j, 1}}};
            for (std::size_t side = 0; side < 4; ++side) {
                if (inside[side] && !inside[(side + 1) % 4]) {
                    std::size_t exit = (side + 3) % 4;
                    while (inside[exit]) {
                        exit = (exit + 3) % 4;
                    }
                    next[sides[side]] = sides[exit];
                }
            }
        }
    }
    return next;
}

/// The crossings in order along each curve: first the curves that end on the boundaries, then the closed ones.
std::vector<std::vector<Edge>> chains_of(std::map<Edge, Edge> next) {
    std::set<Edge> open;
    for (const auto& link : next) {
        open.insert(link.first);
    }
    for (const auto& link : next) {
        open.erase(link.second);
    }
    std::vector<std::vector<Edge>> chains;
    while (!next.empty()) {
        std::vector<Edge> chain{open.empty() ? next.begin()->first : open.extract(open.begin()).value()};
        while (auto link = next.extract(chain.back())) {
            chain.push_back(link.mapped());
        }
        chains.push_back(std::move(chain));
    }
    return chains;
}

} // namespace

double fullest_plane(const std::filesystem::path& run) {
    const Frame frame(report::last_frame(run));
    const report::Selection selection = frame.thinned(128.0 * 128 * 128);
    const auto phi = frame.dimension() == 3 ? frame.read<float>("phi", selection) : Lattice<float>{};
    if (phi.empty()) {
        return 0;
    }
    std::vector<double> depths(phi.size[2]);
    for (std::size_t i = 0; i < phi.values.size(); ++i) {
        depths[i / phi.index(0, 0, 1)] += std::min(phi.values[i], 0.0F);
    }
    const auto k = static_cast<int>(std::ranges::min_element(depths) - depths.begin());
    return frame.origin()[2] + (selection.first[2] + k * selection.stride + 0.5) * frame.spacing();
}

report::Curve final_outline(const std::filesystem::path& run, double z) {
    const Frame frame(report::last_frame(run));
    const double plane = std::clamp((z - frame.origin()[2]) / frame.spacing(), 0.0, frame.cells()[2] - 1.0);
    const report::Selection selection = frame.thinned_plane(static_cast<int>(plane), 1024.0 * 1024);
    const auto phi = frame.read<float>("phi", selection);
    const auto position = [&](int axis, double point) {
        return frame.origin()[axis] + (selection.first[axis] + point * selection.stride + 0.5) * frame.spacing();
    };
    report::Curve curve;
    curve.stroke = report::Stroke::outline;
    for (const std::vector<Edge>& chain : chains_of(link_crossings(phi))) {
        for (const auto& [i, j, axis] : chain) {
            const double fraction = phi.at(i, j) / (phi.at(i, j) - phi.at(i + 1 - axis, j + axis));
            curve.x.push_back(position(0, i + (axis == 0 ? fraction : 0)));
            curve.y.push_back(position(1, j + (axis == 1 ? fraction : 0)));
        }
        curve.x.push_back(std::nan(""));
        curve.y.push_back(std::nan(""));
    }
    return curve;
}

} // namespace meniscus::study
