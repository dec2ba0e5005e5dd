#include "study/field_distance.hpp"

#include "report/frame.hpp"

#include <meniscus/error.hpp>

#include <algorithm>
#include <cmath>

namespace meniscus::study {
namespace {

using report::Frame;
using report::Lattice;

/// Plane `k` of the grid that is `ratio` times coarser than the frame's.
std::vector<double> restricted_plane(const Frame& frame, const std::string& field, int k, int ratio) {
    const int depth = frame.dimension() == 3 ? ratio : 1;
    const auto fine = frame.read<double>(field, {{0, 0, k * depth}, {frame.cells()[0], frame.cells()[1], depth}});
    if (fine.empty()) {
        throw RunError("the field files have no '" + field + "'.");
    }
    Lattice<double> coarse{{fine.size[0] / ratio, fine.size[1] / ratio, 1}, fine.components, {}};
    coarse.values.resize(coarse.index(0, 0, 1));
    const double weight = 1.0 / (ratio * ratio * depth);
    for (int row = 0; row < fine.size[1] * depth; ++row) {
        for (int i = 0; i < fine.size[0]; ++i) {
            for (int c = 0; c < fine.components; ++c) {
                coarse.values[coarse.index(i / ratio, row % fine.size[1] / ratio) + c] +=
                    weight * fine.values[fine.index(i, row) + c];
            }
        }
    }
    return coarse.values;
}

double distance(const Frame& coarse, const Frame& fine, const std::string& field) {
    const int ratio = fine.cells()[0] / coarse.cells()[0];
    for (int a = 0; a < std::max(coarse.dimension(), fine.dimension()); ++a) {
        if (fine.cells()[a] != ratio * coarse.cells()[a]) {
            throw RunError("the coarser grid's cell counts do not divide the finer one's.");
        }
    }
    // Welford's update, since the mean may dwarf the variation about it.
    double count = 0;
    double mean = 0;
    double variation = 0;
    for (int k = 0; k < coarse.cells()[2]; ++k) {
        const std::vector<double> first = restricted_plane(coarse, field, k, 1);
        const std::vector<double> second = restricted_plane(fine, field, k, ratio);
        for (std::size_t i = 0; i < std::min(first.size(), second.size()); ++i) {
            const double off = second[i] - first[i] - mean;
            mean += off / ++count;
            variation += off * off * (count - 1) / count;
        }
    }
    const double cells = 1.0 * coarse.cells()[0] * coarse.cells()[1] * coarse.cells()[2];
    return std::sqrt((variation + (field == "pressure" ? 0 : count * mean * mean)) / cells);
}

} // namespace

double field_distance(const std::filesystem::path& first_run, const std::filesystem::path& second_run,
                      const std::string& field) {
    const Frame first(report::last_frame(first_run));
    const Frame second(report::last_frame(second_run));
    if (std::abs(first.time() - second.time()) > 1e-9 * std::abs(first.time())) {
        throw RunError("the two runs end at different times.");
    }
    return first.cells()[0] <= second.cells()[0] ? distance(first, second, field) : distance(second, first, field);
}

} // namespace meniscus::study
