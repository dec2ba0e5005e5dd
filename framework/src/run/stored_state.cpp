#include "run/stored_state.hpp"

#include "core/world.hpp"
#include "level_sets/band_fields.hpp"
#include "run/stored_fields.hpp"

#include <meniscus/device.hpp>
#include <meniscus/numerics/geometry.hpp>
#include <meniscus/numerics/interpolation.hpp>
#include <meniscus/numerics/redistance.hpp>
#include <meniscus/numerics/shell.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

constexpr const char* level_sets_name = "fields/level_set";
constexpr const char* windows_name = "fields/level_set/windows";
constexpr std::size_t window_width = std::tuple_size_v<Window::Numbers>;

/// That of `numerics::interpolate`, from any point of a cell, and half a step's travel.
constexpr int stencil_reach = 4;

/// Shows a checkpoint as if it had only some of its droplets.
class SomeDroplets final : public StateReader {
public:
    SomeDroplets(StateReader& all, const std::vector<const StoredDroplet*>& chosen) : all_(all), chosen_(chosen) {}

    bool has(const std::string& name) override { return all_.has(name); }
    void field(const std::string& name, ScalarField& field, const Box& mine) override { all_.field(name, field, mine); }
    void records(const std::string& name, const std::function<void(std::span<const double>)>& take) override {
        all_.records(name, take);
    }

    std::vector<double> numbers(const std::string& name) override {
        std::vector<double> values = all_.numbers(name);
        if (name == windows_name) {
            std::ranges::fill(values, 0);
            for (const StoredDroplet* droplet : chosen_) {
                std::ranges::copy(droplet->window.numbers(), &values[droplet->row * window_width]);
            }
        }
        return values;
    }

private:
    StateReader& all_;
    const std::vector<const StoredDroplet*>& chosen_;
};

/// The cells of the earlier grid that bear on this rank's.
Box cells_around(const Grid& grid, const Problem& domain) {
    Box box{{}, {1, 1, 1}};
    for (int axis = 0; axis < grid.dimension(); ++axis) {
        const double ratio = grid.spacing() / domain.spacing;
        box.low[axis] = static_cast<int>(std::floor(grid.local().low[axis] * ratio));
        box.high[axis] = static_cast<int>(std::ceil(grid.local().high[axis] * ratio));
    }
    return box.grown(stencil_reach, grid.dimension());
}

bool meets_an_image(const Box& box, const Box& other, const Problem& domain) {
    bool meets = true;
    for (int axis = 0; axis < domain.dimension; ++axis) {
        const auto overlaps = [&](int periods) {
            const int shift = domain.periodic(axis) ? periods * domain.cells[axis] : 0;
            return box.low[axis] + shift < other.high[axis] && other.low[axis] < box.high[axis] + shift;
        };
        meets = meets && (overlaps(-1) || overlaps(0) || overlaps(1));
    }
    return meets;
}

class StoredState final : public EarlierState {
public:
    StoredState(const StoredRun& run, const Catalog& catalog, const Grid& grid, double band)
        : run_(run), grid_(grid), setting_(run.setting, catalog, Ranks(), numerics::redistance),
          source_(setting_.grid()), reader_(read_state(run.checkpoint, source_.whole())),
          velocity_(*reader_, "velocity", run.setting.problem, cells_around(grid, run.setting.problem)),
          lag_(reader_->numbers("clock").at(5)), band_(band), patches_(run.droplets.size()),
          volumes_(run.droplets.size()) {
        // A checkpoint lacks the values that continue a level set into a solid. They follow from its contact angle.
        setting_.world().build_device();
        const Problem& domain = run.setting.problem;
        std::vector<const StoredDroplet*> near;
        const int margin = static_cast<int>(std::ceil(band / source_.spacing())) + stencil_reach;
        for (const StoredDroplet& droplet : run.droplets) {
            if (meets_an_image(droplet.window.inside.grown(margin, grid.dimension()), cells_around(grid, domain),
                               domain)) {
                near.push_back(&droplet);
            }
        }
        read_droplets(near);
        grid.ranks().max(volumes_);
    }

    [[nodiscard]] double velocity(int axis, const Vector& position) const override { return velocity_(axis, position); }

    // The stored level sets are half a step behind the velocity.
    [[nodiscard]] double level(std::size_t droplet, const Vector& position) const override {
        const double lagging = stored_level(droplet, position).value;
        if (std::abs(lagging) > band_ + source_.spacing()) {
            return lagging;
        }
        return stored_level(droplet, upstream(position, position)).value;
    }

    [[nodiscard]] Ties walls_avoided(std::size_t droplet) const override {
        Ties walls = solids_of(source_) != nullptr ? ~(wall_bit(Device::first_solid) - 1) : 0;
        for (int side = 0; side < 2 * source_.dimension(); ++side) {
            walls |= wall_bit(side);
        }
        return walls & ~run_.droplets[droplet].window.attached;
    }

    [[nodiscard]] std::optional<FieldKind> kind_of(const std::string& field) const override {
        if (!reader_->has("kinds/" + field)) {
            return std::nullopt;
        }
        return static_cast<FieldKind>(reader_->numbers("kinds/" + field).at(0));
    }

    void fill(const std::string& name, ScalarField& field) const override {
        const StoredScalar stored(*reader_, name, run_.setting.problem, cells_around(grid_, run_.setting.problem));
        for_each_in(grid_.local(),
                    [&](const Cell& cell) { field.at(cell) = stored.mean_over(cell, grid_.whole().high); });
    }

    void fill(const std::string& name, VectorField& field, bool centered) const override {
        if (centered) {
            for (int axis = 0; axis < grid_.dimension(); ++axis) {
                fill(name + '/' + "xyz"[axis], field[axis]);
            }
            return;
        }
        const StoredVector stored(*reader_, name, run_.setting.problem, cells_around(grid_, run_.setting.problem));
        for (int axis = 0; axis < grid_.dimension(); ++axis) {
            for_each_in(grid_.local(),
                        [&](const Cell& cell) { field[axis].at(cell) = stored(axis, grid_.face(cell, axis)); });
        }
    }

    void fill(const std::string& name, BandField& field, bool united) override {
        BandField stored(level_sets_->store(), level_sets_->store().carry());
        load(*reader_, "fields/" + name, stored);
        exchange_all(stored);
        for (const Patch& patch : field.store().patches()) {
            if (!united && patch.droplet >= std::ssize(patches_)) {
                continue;
            }
            for_each_in(patch.band, [&](BandCell i) {
                const Vector x = upstream(numerics::nearest_point(grid_, patch, i.cell()), grid_.center(i.cell()));
                if (const auto droplet = united ? droplet_at(x) : static_cast<std::size_t>(patch.droplet)) {
                    field[patch][i.index] = on_surface(stored, *droplet, x);
                }
            });
        }
    }

    [[nodiscard]] std::vector<double> by_droplet(const std::string& name) const override {
        std::vector<double> values;
        if (reader_->has(name)) {
            const std::vector<double> rows = reader_->numbers(name);
            for (const StoredDroplet& droplet : run_.droplets) {
                values.push_back(rows.at(droplet.row));
            }
        }
        return values;
    }

    [[nodiscard]] std::optional<std::string> parameter(const std::string& stage,
                                                       const std::string& name) const override {
        const Node* const settings = run_.stages.find(stage);
        const Node* const value = settings != nullptr ? settings->find(name) : nullptr;
        return value != nullptr ? std::optional(value->text) : std::nullopt;
    }

    void restore_volumes(LevelSets& level_sets, std::vector<std::string>& warnings) const override {
        require_same_solids(level_sets);
        double worst = 0;
        // Newton's iteration for a uniform shift of phi.
        for (int iteration = 0; iteration < 3; ++iteration) {
            level_sets.store().exchange_all();
            const ByDroplet<double> volumes = numerics::volumes(grid_, level_sets);
            const ByDroplet<double> areas = numerics::areas(grid_, level_sets);
            for (Patch& patch : level_sets.patches()) {
                const int droplet = patch.droplet;
                if (droplet >= std::ssize(volumes_) || areas.at(droplet) <= 0) {
                    continue;
                }
                const double excess = volumes.at(droplet) - volumes_[droplet];
                worst = std::max(worst, std::abs(excess) / volumes_[droplet]);
                const double shift = std::clamp(excess / areas.at(droplet), -grid_.spacing() / 2, grid_.spacing() / 2);
                update_band(patch, band_, [shift, band = band_, phi = patch.phi.data()](BandCell i) {
                    return std::abs(phi[i.index]) < band ? phi[i.index] + shift : phi[i.index];
                });
            }
        }
        level_sets.refit();
        if (worst = grid_.ranks().max(worst); worst > 0.02) {
            warnings.push_back(
                fmt::format("initial.from: on this grid a droplet had {:.0f}% more or less volume, which its whole "
                            "surface has made up for. The cells do not resolve it, or a wall has moved.",
                            100 * worst));
        }
    }

private:
    /// A solid that is gone would leave what was continued into it as liquid, and a new one would swallow some.
    void require_same_solids(const LevelSets& level_sets) const {
        const auto distance = [](const Grid& grid, const Cell& cell) {
            return solids_of(grid) != nullptr ? grid.device()->distance.at(cell) : grid.spacing();
        };
        const double depth = 1.5 * std::max(grid_.spacing(), source_.spacing());
        const auto none = static_cast<double>(volumes_.size());
        double first = none;
        for (const Patch& patch : level_sets.patches()) {
            if (patch.droplet >= first) {
                continue;
            }
            for_each_in(patch.box(), [&](const Cell& cell) {
                Cell old{};
                for (int axis = 0; axis < grid_.dimension(); ++axis) {
                    old[axis] = static_cast<int>((cell[axis] + 0.5) * grid_.spacing() / source_.spacing());
                }
                const auto [least, most] = std::minmax({distance(grid_, cell), distance(source_, old)});
                first = patch.phi.at(cell) < 0 && least < -depth && most > 0 ? patch.droplet : first;
            });
        }
        if (first = grid_.ranks().min(first); first < none) {
            throw InputError(fmt::format("initial.from: droplet {} lies on or in a solid that only one of the two runs "
                                         "has. Solids may differ only away from the droplets.",
                                         first));
        }
    }

    void read_droplets(const std::vector<const StoredDroplet*>& droplets) {
        // On a coarser grid the distance must reach further than it was stored.
        const bool coarsens = grid_.spacing() > 1.001 * source_.spacing();
        SomeDroplets reader(*reader_, droplets);
        LevelSets::Store::Options options = setting_.world().level_set_options();
        options.band = coarsens ? band_ : 0;
        LevelSets& level_sets = level_sets_.emplace(LevelSets::Store::load(reader, level_sets_name, source_, options));
        level_sets.store().exchange_all();
        ByDroplet<double> volumes = numerics::volumes(source_, level_sets);
        ByDroplet<std::size_t> positions;
        for (const StoredDroplet* droplet : droplets) {
            positions[droplet->number] = static_cast<std::size_t>(droplet - run_.droplets.data());
            volumes_[positions[droplet->number]] = volumes[droplet->number];
        }
        for (const Batch& batch : level_sets.batches()) {
            std::vector<ScalarField> copies = level_sets.widened(batch, stencil_reach);
            for (std::size_t n = 0; n < copies.size(); ++n) {
                patches_[positions.at(batch.patches[n].droplet)].push_back(std::move(copies[n]));
            }
        }
    }

    /// A point of the earlier grid, as a cell and the offset from its centre, in cells.
    struct Spot {
        Cell cell{};
        Vector offset{};
        bool is_in_box = true;
    };

    [[nodiscard]] Spot spot_of(const Vector& position) const {
        Spot spot;
        for (int axis = 0; axis < source_.dimension(); ++axis) {
            const double count = source_.whole().high[axis];
            double place = (position[axis] - source_.origin()[axis]) / source_.spacing();
            place -= source_.periodic(axis) ? count * std::floor(place / count) : 0;
            const double within = std::clamp(place, 0.0, count);
            spot.is_in_box = spot.is_in_box && std::abs(place - within) <= 1;
            spot.cell[axis] = static_cast<int>(std::min(within, count - 1));
            spot.offset[axis] = within - (spot.cell[axis] + 0.5);
        }
        return spot;
    }

    [[nodiscard]] numerics::Interpolated interpolate_at(const ScalarField& field, const Spot& spot) const {
        const auto interpolate = source_.dimension() == 2 ? numerics::interpolate<2> : numerics::interpolate<3>;
        return interpolate(&field.at(spot.cell), field.layout().strides(), spot.offset);
    }

    [[nodiscard]] numerics::Interpolated stored_level(std::size_t droplet, const Vector& position) const {
        const Spot spot = spot_of(position);
        for (const ScalarField& phi : patches_[droplet]) {
            if (phi.layout().box().contains(spot.cell) && spot.is_in_box) {
                return interpolate_at(phi, spot);
            }
        }
        return {std::numeric_limits<double>::infinity()};
    }

    /// Where the fluid at `position`, which moves as it does at `near`, was at the time of the stored level sets.
    [[nodiscard]] Vector upstream(Vector position, const Vector& near) const {
        for (int axis = 0; axis < source_.dimension(); ++axis) {
            position[axis] -= lag_ * velocity_(axis, near);
        }
        return position;
    }

    /// The earlier droplet whose surface passes through a point of the one level set that unites them.
    [[nodiscard]] std::optional<std::size_t> droplet_at(const Vector& position) const {
        std::optional<std::size_t> nearest;
        double least = std::max(grid_.spacing(), source_.spacing());
        for (std::size_t droplet = 0; droplet < patches_.size(); ++droplet) {
            if (const double distance = std::abs(stored_level(droplet, position).value); distance < least) {
                nearest = droplet;
                least = distance;
            }
        }
        return nearest;
    }

    /// A band field at the point of a droplet's surface that is nearest to a position. It stays within the range of the
    /// cells around that point.
    [[nodiscard]] double on_surface(const BandField& field, std::size_t droplet, Vector position) const {
        const auto [distance, gradient] = stored_level(droplet, position);
        for (int axis = 0; axis < source_.dimension() && length(gradient) > 0; ++axis) {
            position[axis] -= distance * gradient[axis] / length(gradient);
        }
        const Spot spot = spot_of(position);
        Box around{spot.cell, {spot.cell[0] + 1, spot.cell[1] + 1, spot.cell[2] + 1}};
        for (int axis = 0; axis < source_.dimension(); ++axis) {
            around.low[axis] -= spot.offset[axis] < 0 ? 1 : 0;
            around.high[axis] = around.low[axis] + 2;
        }
        for (const Patch& patch : field.store().patches_of(run_.droplets[droplet].number)) {
            if (const ScalarField& values = field[patch]; patch.box().contains(spot.cell)) {
                double least = values.at(spot.cell);
                double most = least;
                for_each_in(around, [&](const Cell& cell) {
                    least = std::min(least, values.at(cell));
                    most = std::max(most, values.at(cell));
                });
                return std::clamp(interpolate_at(values, spot).value, least, most);
            }
        }
        return 0;
    }

    const StoredRun& run_;
    const Grid& grid_;
    Simulation setting_;
    /// The earlier grid, whole on each rank.
    const Grid& source_;
    std::unique_ptr<StateReader> reader_;
    StoredVector velocity_;
    double lag_;
    double band_;
    /// The droplets near this rank, and by droplet copies of their patches with wider halos.
    std::optional<LevelSets> level_sets_;
    std::vector<std::vector<ScalarField>> patches_;
    std::vector<double> volumes_;
};

} // namespace

std::vector<StoredDroplet> stored_droplets(const Checkpoint& checkpoint, const Problem& domain) {
    const std::unique_ptr<StateReader> reader = read_state(checkpoint, {});
    const std::vector<double> windows = reader->numbers(windows_name);
    const std::string numbers_name = std::string(level_sets_name) + "/numbers";
    const std::vector<double> numbers =
        reader->has(numbers_name) ? reader->numbers(numbers_name) : std::vector<double>{};
    std::vector<StoredDroplet> droplets;
    for (std::size_t row = 0; row < windows.size() / window_width; ++row) {
        Window window = Window::from(std::span(windows).subspan(row * window_width));
        if (window.box.empty() || window.inside.empty()) {
            continue;
        }
        Cell shift{};
        for (int axis = 0; axis < domain.dimension; ++axis) {
            const double middle = (window.inside.low[axis] + window.inside.high[axis]) / 2.0;
            shift[axis] = -domain.cells[axis] * static_cast<int>(std::floor(middle / domain.cells[axis]));
        }
        window.box = window.box.shifted(shift);
        window.inside = window.inside.shifted(shift);
        droplets.push_back(
            {row, numbers.empty() ? static_cast<int>(row) : static_cast<int>(numbers.at(row + 1)), window});
    }
    return droplets;
}

std::array<Vector, 2> corners_of(const StoredDroplet& droplet, const Problem& domain) {
    const Box box = droplet.window.bounds(0, domain.dimension);
    std::array<Vector, 2> corners{};
    for (int axis = 0; axis < domain.dimension; ++axis) {
        corners[0][axis] = domain.origin[axis] + box.low[axis] * domain.spacing;
        corners[1][axis] = domain.origin[axis] + box.high[axis] * domain.spacing;
    }
    return corners;
}

std::unique_ptr<EarlierState> load_state(const StoredRun& run, const Catalog& catalog, const Grid& grid, double band) {
    return std::make_unique<StoredState>(run, catalog, grid, band);
}

} // namespace meniscus
