#include "text/suggest.hpp"

#include "text/text.hpp"

#include <algorithm>

namespace meniscus {
namespace {

/// The fewest insertions, deletions, changes and swaps of neighbours that turn one word into the other.
std::size_t edit_distance(const std::string& a, const std::string& b) {
    std::vector d(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    for (std::size_t i = 0; i <= a.size(); ++i) {
        for (std::size_t j = 0; j <= b.size(); ++j) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = std::min({d[i - 1][j] + 1, d[i][j - 1] + 1, d[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                d[i][j] = std::min(d[i][j], d[i - 2][j - 2] + 1);
            }
        }
    }
    return d.back().back();
}

} // namespace

std::string did_you_mean(const std::string& name, const std::vector<std::string>& candidates) {
    const std::string* nearest = nullptr;
    std::size_t least = (name.size() + 1) / 3 + 1;
    for (const std::string& candidate : candidates) {
        if (name.size() >= candidate.size() + least) {
            continue;
        }
        const std::size_t distance = edit_distance(lower_case(name), lower_case(candidate));
        if (distance < least) {
            least = distance;
            nearest = &candidate;
        }
    }
    // A word that was cut short is a likelier mistake than two slips.
    const auto continues = [&](const std::string& candidate) { return candidate.starts_with(name); };
    if ((nearest == nullptr || least > 1) && name.size() >= 3 && std::ranges::count_if(candidates, continues) == 1) {
        nearest = &*std::ranges::find_if(candidates, continues);
    }
    return nearest != nullptr ? " Did you mean '" + *nearest + "'?" : "";
}

} // namespace meniscus
