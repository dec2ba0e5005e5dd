#include "level_sets/store.hpp"

namespace meniscus {

LevelSets::Store::Store(const Grid& grid, const Options& options, std::vector<Window> windows)
    : grid_(&grid), options_(options), windows_(std::move(windows)), by_droplet_(windows_.size()) {
    cut_patches(std::vector<bool>(windows_.size(), true));
}

std::span<Patch> LevelSets::Store::patches_of(int droplet) {
    const Range& range = by_droplet_[droplet];
    return patches().subspan(range.begin, range.end - range.begin);
}

std::vector<Batch> LevelSets::Store::batches() {
    std::vector<Batch> all;
    all.reserve(by_batch_.size());
    for (const Range& range : by_batch_) {
        all.push_back({patches().subspan(range.begin, range.end - range.begin), false});
    }
    all.back().shared = true;
    return all;
}

void LevelSets::Store::cut_patches(const std::vector<bool>& moved) {
    std::vector<Patch> fresh;
    std::vector<Range> fresh_by_droplet(windows_.size());
    const auto add_patches = [&](int droplet, const Cutting& cutting) {
        const std::span<Patch> old = patches_of(droplet);
        const std::size_t begin = fresh.size();
        if (!moved[droplet]) {
            std::ranges::move(old, std::back_inserter(fresh));
            fresh_by_droplet[droplet] = {begin, fresh.size()};
            return;
        }
        for_each_in(cutting.pieces(), [&](const Cell& piece) {
            if (cutting.place(piece) != grid_->place()) {
                return;
            }
            Patch& patch = fresh.emplace_back(Patch{droplet, {}, {}, cutting.unwrap(piece)});
            const Box box = cutting.box(piece);
            patch.phi = ScalarField(Layout(box, grid_->dimension(), options_.halo));
            patch.phi.fill(options_.band);
            for (const Patch& source : old) {
                const Box common = intersection(source.box(), box);
                copy_cells(source.phi, common, patch.phi, common.low);
            }
        });
        // Letting go droplet by droplet keeps the peak memory down.
        std::ranges::for_each(old, [](Patch& patch) { patch = {}; });
        fresh_by_droplet[droplet] = {begin, fresh.size()};
    };

    by_batch_.clear();
    std::vector<int> shared;
    for (int droplet = 0; droplet < static_cast<int>(windows_.size()); ++droplet) {
        const Cutting cutting(*grid_, windows_[droplet].box, options_.halved);
        bool here = true;
        bool elsewhere = false;
        for (int axis = 0; axis < 3; ++axis) {
            const auto mine = std::ranges::count(cutting.along(axis), grid_->place()[axis], &Segment::part);
            here = here && mine > 0;
            elsewhere = elsewhere || mine < std::ssize(cutting.along(axis));
        }
        if (here && elsewhere) {
            shared.push_back(droplet);
        } else if (here) {
            add_patches(droplet, cutting);
            by_batch_.push_back(fresh_by_droplet[droplet]);
        }
    }
    const std::size_t first_shared = fresh.size();
    for (const int droplet : shared) {
        add_patches(droplet, Cutting(*grid_, windows_[droplet].box, options_.halved));
    }
    by_batch_.push_back({first_shared, fresh.size()});

    patches_ = std::move(fresh);
    by_droplet_ = std::move(fresh_by_droplet);
    plans_.clear();
    neighbours_.clear();
}

void LevelSets::Store::exchange(const Batch& batch) {
    if (batch.patches.empty()) {
        return;
    }
    auto plan =
        plans_.try_emplace(batch.patches.data(), *grid_, batch.patches, windows_, options_.halo, options_.halved);
    plan.first->second.run(
        batch.patches, [&](std::size_t n) -> ScalarField& { return batch.patches[n].phi; }, options_.band);
}

void LevelSets::Store::exchange_all() {
    for (const Batch& batch : batches()) {
        exchange(batch);
    }
}

std::vector<ScalarField> LevelSets::Store::widened(const Batch& batch, int halo) const {
    std::vector<ScalarField> copies;
    copies.reserve(batch.patches.size());
    for (const Patch& patch : batch.patches) {
        ScalarField& copy = copies.emplace_back(Layout(patch.box(), grid_->dimension(), halo));
        copy.fill(options_.band);
        copy_cells(patch.phi, patch.box(), copy, patch.box().low);
    }
    PatchHaloPlan(*grid_, batch.patches, windows_, halo, options_.halved)
        .run(
            batch.patches, [&](std::size_t n) -> ScalarField& { return copies[n]; }, options_.band);
    return copies;
}

void LevelSets::Store::attach(unsigned always) {
    constexpr std::size_t sides = 6;
    std::vector<double> touches(sides * windows_.size(), 0.0);
    for (const Patch& patch : patches_) {
        for (int side = 0; side < 2 * grid_->dimension(); ++side) {
            const int axis = side / 2;
            const Box wall = grid_->whole().layer(axis, side % 2 * (grid_->whole().high[axis] - 1));
            for_each_in(intersection(wall, patch.box()), [&](const Cell& cell) {
                if (!grid_->periodic(axis) && patch.phi.at(cell) < 0) {
                    touches[sides * patch.droplet + side] = 1;
                }
            });
        }
    }
    grid_->ranks().max(touches);
    for (std::size_t n = 0; n < touches.size(); ++n) {
        windows_[n / sides].attached |= always | (touches[n] > 0 ? 1U << (n % sides) : 0U);
    }
    plans_.clear();
}

void LevelSets::Store::remember() {
    std::size_t slots = 0;
    for (const Patch& patch : patches_) {
        slots += patch.slots();
    }
    remembered_.emplace().reserve(slots);
    for (const Patch& patch : patches_) {
        for (const Span& span : patch.band) {
            remembered_->insert(remembered_->end(), &patch.phi[span.index], &patch.phi[span.index] + span.count);
        }
    }
}

void LevelSets::Store::restore() {
    const double* next = remembered_.value().data();
    for (Patch& patch : patches_) {
        for (const Span& span : patch.band) {
            std::copy_n(next, span.count, &patch.phi[span.index]);
            next += span.count;
        }
    }
    remembered_.reset();
}

LevelSets::LevelSets(std::unique_ptr<Store> store) : store_(std::move(store)) {}
LevelSets::LevelSets(LevelSets&&) noexcept = default;
LevelSets& LevelSets::operator=(LevelSets&&) noexcept = default;
LevelSets::~LevelSets() = default;

int LevelSets::count() const {
    return static_cast<int>(store_->windows().size());
}
double LevelSets::band() const {
    return store_->options().band;
}
double LevelSets::travel() const {
    return store_->travel();
}
std::span<Patch> LevelSets::patches() {
    return store_->patches();
}
std::span<const Patch> LevelSets::patches() const {
    return store_->patches();
}
std::vector<Batch> LevelSets::batches() {
    return store_->batches();
}
void LevelSets::exchange(const Batch& batch) {
    store_->exchange(batch);
}
std::vector<ScalarField> LevelSets::widened(const Batch& batch, int halo) const {
    return store_->widened(batch, halo);
}
void LevelSets::refit() {
    store_->refit();
}
Box LevelSets::bounds(int droplet) const {
    return store_->bounds(droplet, 0);
}
bool LevelSets::attached(int droplet, int axis, int end) const {
    return store_->windows()[droplet].attached_to(axis, end);
}
const Neighbours& LevelSets::neighbours(double distance) const {
    return store_->neighbours(distance);
}

} // namespace meniscus
