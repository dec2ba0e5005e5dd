#include "core/watch.hpp"
#include "input/pipeline.hpp"

#include <meniscus/bench.hpp>
#include <meniscus/numerics/redistance.hpp>

#include <fmt/format.h>

#include <cmath>

namespace meniscus {
namespace {

/// A NaN counts as the largest error, on whichever rank it is.
class LargestError {
public:
    void add(double difference) {
        largest_ =
            std::isnan(difference) ? std::numeric_limits<double>::infinity() : std::max(largest_, std::abs(difference));
    }
    [[nodiscard]] double over(const Ranks& ranks) const { return ranks.max(largest_); }

private:
    double largest_ = 0;
};

/// The test may have changed any field since the last call, so nothing that the core knew of them holds.
Simulation& readied(Simulation& simulation) {
    detail::World& world = simulation.world();
    for (detail::FieldSlot& field : world.fields) {
        field.fresh = 0;
        field.forget_notes();
    }
    if (world.started) {
        detail::settle(world);
    } else {
        simulation.start();
    }
    return simulation;
}

} // namespace

Bench::Bench(const std::string& pipeline, const std::vector<std::string>& overrides) {
    const Catalog catalog;
    simulation_ =
        std::make_unique<Simulation>(parse_pipeline(pipeline, overrides, catalog), catalog, Ranks::world(),
                                     numerics::redistance, SimulationOptions{.producers = Producers::optional});
    simulation_->initialize();
}

Bench::Bench(Bench&&) noexcept = default;
Bench::~Bench() = default;

const Grid& Bench::grid() const {
    return simulation_->grid();
}
double Bench::time() const {
    return simulation_->time();
}
const std::vector<std::string>& Bench::warnings() const {
    return simulation_->warnings();
}

const std::vector<std::string>& Bench::notes() const {
    return simulation_->notes();
}

FieldData& Bench::find(std::string_view field) {
    detail::World& world = simulation_->world();
    detail::FieldSlot* slot = world.find(field);
    if (slot == nullptr) {
        throw InputError(fmt::format("No stage on the bench has a port for the field '{}'.", field));
    }
    // So that a stage whose port for the field is optional sees it.
    slot->made = true;
    slot->fresh = 0;
    slot->forget_notes();
    world.refresh(*slot, grid().layout().halo());
    return slot->data.value();
}

Stage& Bench::find_service(std::string_view name) {
    for (const detail::StageSlot& slot : simulation_->world().stages) {
        if (std::ranges::count(slot.entry->plugin->facts.offers, name) > 0) {
            return *slot.stage;
        }
    }
    throw InputError(fmt::format("No stage on the bench offers the service '{}'.", name));
}

void Bench::fill(Field<ScalarField> field, const ScalarFormula& formula) {
    ScalarField& values = this->field(field);
    for_each_in(grid().local(), [&](const Cell& cell) { values.at(cell) = formula(grid().center(cell)); });
}

void Bench::fill(Field<MaterialField> field, const ScalarFormula& formula) {
    MaterialField& values = this->field(field);
    values.reset(formula(grid().center({})));
    for_each_in(grid().local(), [&](const Cell& cell) {
        if (const double excess = formula(grid().center(cell)) - values.background(); excess != 0) {
            *values.open(cell, 1) = excess;
        }
    });
}

void Bench::fill(Field<VectorField> field, const VectorFormula& formula) {
    VectorField& values = this->field(field);
    for (int axis = 0; axis < grid().dimension(); ++axis) {
        Box faces = grid().local();
        --faces.low[axis];
        for_each_in(faces, [&](const Cell& cell) { values[axis].at(cell) = formula(grid().face(cell, axis))[axis]; });
    }
}

void Bench::fill(Field<LevelSets> field, const DropletFormula& formula) {
    LevelSets& level_sets = this->field(field);
    // Refitting may widen the windows, and the second round fills their new cells.
    for (int round = 0; round < 2; ++round) {
        for (Patch& patch : level_sets.patches()) {
            for_each_in(patch.box(), [&](const Cell& cell) {
                const double value = formula(patch.droplet, grid().center(patch.unwrapped(cell)));
                patch.phi.at(cell) = std::clamp(value, -level_sets.band(), level_sets.band());
            });
        }
        level_sets.refit();
    }
}

void Bench::fill(Field<BandField> field, const DropletFormula& formula) {
    BandField& values = this->field(field);
    for (const Patch& patch : values.store().patches()) {
        for_each_in(patch.box(), [&, &own = values[patch]](const Cell& cell) {
            own.at(cell) = formula(patch.droplet, grid().center(patch.unwrapped(cell)));
        });
    }
}

double Bench::error(Field<ScalarField> field, const ScalarFormula& exact) {
    const ScalarField& values = this->field(field);
    LargestError error;
    for_each_in(grid().local(), [&](const Cell& cell) { error.add(values.at(cell) - exact(grid().center(cell))); });
    return error.over(grid().ranks());
}

double Bench::error(Field<VectorField> field, const VectorFormula& exact) {
    const VectorField& values = this->field(field);
    LargestError error;
    for (int axis = 0; axis < grid().dimension(); ++axis) {
        for_each_in(grid().inner_faces(axis),
                    [&](const Cell& cell) { error.add(values[axis].at(cell) - exact(grid().face(cell, axis))[axis]); });
    }
    return error.over(grid().ranks());
}

double Bench::error(Field<LevelSets> field, const DropletFormula& exact, double cells) {
    LargestError error;
    double compared = 0;
    for (const Patch& patch : this->field(field).patches()) {
        for_each_in(patch.box(), [&](const Cell& cell) {
            const double value = exact(patch.droplet, grid().center(patch.unwrapped(cell)));
            if (std::abs(value) < cells * grid().spacing()) {
                error.add(patch.phi.at(cell) - value);
                ++compared;
            }
        });
    }
    if (grid().ranks().sum(compared) == 0) {
        throw RunError("No level set has a cell near the interface that it is compared with.");
    }
    return error.over(grid().ranks());
}

double Bench::error(Field<BandField> field, const DropletFormula& exact) {
    const BandField& values = this->field(field);
    LargestError error;
    for (const Patch& patch : values.store().patches()) {
        for_each_in(patch.box(), [&, &own = values[patch]](const Cell& cell) {
            if (std::abs(patch.phi.at(cell)) < grid().spacing()) {
                error.add(own.at(cell) - exact(patch.droplet, grid().center(patch.unwrapped(cell))));
            }
        });
    }
    return error.over(grid().ranks());
}

void Bench::advance(double dt, int steps) {
    readied(*simulation_);
    for (int step = 0; step < steps; ++step) {
        simulation_->step_by(dt);
    }
}

void Bench::run_until(double time) {
    readied(*simulation_);
    while (simulation_->time() < time) {
        simulation_->step(time);
    }
}

TimeStep Bench::limits() {
    return readied(*simulation_).limits();
}
Measurements Bench::measure() {
    return readied(*simulation_).sample({});
}

Measurements Bench::write(const Paths& paths, Due due) {
    return readied(*simulation_).sample({due.diagnostics, due.fields}, paths);
}
void Bench::rewind(const Paths& paths) {
    readied(*simulation_).rewind(paths);
}

double Bench::measure(std::string_view name) {
    const Measurements all = measure();
    for (const auto* values : {&all.diagnostics, &all.metrics}) {
        if (const auto found = std::ranges::find(*values, name, &Measurements::Value::name); found != values->end()) {
            return found->value;
        }
    }
    throw RunError(fmt::format("No stage on the bench reports '{}'.", name));
}

std::vector<double> Bench::measure_droplets(std::string_view name) {
    const Measurements all = measure();
    const auto found = std::ranges::find(all.droplets, name, &Column::name);
    if (found == all.droplets.end()) {
        throw RunError(fmt::format("No stage on the bench reports '{}' for each droplet.", name));
    }
    return found->values;
}

} // namespace meniscus
