/// Passing droplets on to the ranks that their windows come to.
///
/// No cells travel: each belongs to the rank that owns it on the grid, and those that a window takes in are outside the
/// droplet. A parcel is the droplet's number, its window and what the stages keep for it.
#include "level_sets/store.hpp"

namespace meniscus {

void LevelSets::Store::hand_over(std::set<int>& moved) {
    std::map<int, std::vector<double>> parcels;
    for (const int droplet : moved) {
        const Window& window = windows_.at(droplet);
        const Holders before = std::exchange(holders_.at(droplet), Holders(*grid_, window.box));
        const Holders& now = holders_.at(droplet);
        for (const Cell& place : before.led_by(grid_->place()) ? now.places() : std::vector<Cell>()) {
            if (!before.include(place)) {
                std::vector<double>& parcel = parcels[grid_->rank_at(place)];
                parcel.push_back(droplet);
                std::ranges::copy(window.numbers(), std::back_inserter(parcel));
                for (ByDroplet<double>* values : migrants_) {
                    parcel.push_back((*values)[droplet]);
                }
            }
        }
        if (!now.include(grid_->place())) {
            windows_.erase(droplet);
            holders_.erase(droplet);
            for (ByDroplet<double>* values : migrants_) {
                values->erase(droplet);
            }
        }
    }

    constexpr std::size_t head = 1 + std::tuple_size_v<Window::Numbers>;
    const std::vector<double> received = deliver_unannounced(grid_->ranks(), parcels);
    for (std::span parcel(received); !parcel.empty(); parcel = parcel.subspan(head + migrants_.size())) {
        const auto droplet = static_cast<int>(parcel[0]);
        const Window& window = windows_[droplet] = Window::from(parcel.subspan(1));
        holders_.emplace(droplet, Holders(*grid_, window.box));
        for (std::size_t n = 0; n < migrants_.size(); ++n) {
            (*migrants_[n])[droplet] = parcel[head + n];
        }
        moved.insert(droplet);
    }
}

} // namespace meniscus
