#include "report/reel.hpp"

#include "report/data_url.hpp"
#include "report/jpeg.hpp"

#include <numeric>

namespace meniscus::report {
namespace {

std::size_t size_in_page(const Shot& shot) {
    constexpr std::size_t time_and_markup = 40;
    return data_url_size(shot.jpeg.size()) + time_and_markup;
}

} // namespace

void Reel::prepend(const Image& image, double time) {
    const std::vector<std::uint8_t> rgb = image.rgb();
    for (Print& print : prints_) {
        print.shots.push_back({time, jpeg(rgb, image.width(), print.quality)});
        print.bytes += size_in_page(print.shots.back());
    }
    while (prints_.size() > 1 && prints_.front().bytes > budget_) {
        prints_.erase(prints_.begin());
    }
}

std::vector<Shot> Reel::shots() const {
    const std::vector<Shot> all(prints_.front().shots.rbegin(), prints_.front().shots.rend());
    std::vector<std::size_t> sizes(all.size());
    std::ranges::transform(all, sizes.begin(), size_in_page);
    const auto fits = [&](std::size_t count) {
        const std::vector<std::size_t> chosen = evenly_chosen(sizes, count);
        return std::reduce(chosen.begin(), chosen.end()) <= budget_;
    };
    std::size_t count = all.size();
    while (!fits(count)) {
        --count;
    }
    return evenly_chosen(all, count);
}

} // namespace meniscus::report
