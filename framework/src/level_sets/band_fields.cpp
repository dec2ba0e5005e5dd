#include "level_sets/band_fields.hpp"

#include <meniscus/loops.hpp>

namespace meniscus {
namespace {

constexpr int run_head = 5;

} // namespace

ScalarField& BandField::operator[](const Patch& patch) {
    return store_->carried(number_, patch);
}

const ScalarField& BandField::operator[](const Patch& patch) const {
    return store_->carried(number_, patch);
}

std::vector<Batch> BandField::batches() const {
    return store_->batches();
}

void BandField::exchange(const Batch& batch) {
    store_->exchange_carried(number_, batch);
}

void exchange_all(BandField& field) {
    for (const Batch& batch : field.batches()) {
        field.exchange(batch);
    }
}

// Cells that have left the band are stored too, since they bring their values when they come back.
void save(StateWriter& writer, const std::string& name, const BandField& field) {
    std::vector<double> records;
    for (const Patch& patch : field.store().patches()) {
        const ScalarField& values = field[patch];
        for_each_row(patch.box(), [&](Cell cell, int) {
            for (; cell[0] < patch.box().high[0]; cell[0] += lanes) {
                const std::span run(&values.at(cell), std::min(lanes, patch.box().high[0] - cell[0]));
                if (std::ranges::any_of(run, [](double value) { return value != 0; })) {
                    for (const int number : {patch.droplet, cell[0], cell[1], cell[2], static_cast<int>(run.size())}) {
                        records.push_back(number);
                    }
                    records.insert(records.end(), run.begin(), run.end());
                    records.resize(records.size() + lanes - run.size(), 0.0);
                }
            }
        });
    }
    writer.records(name, run_head + lanes, records);
}

void load(StateReader& reader, const std::string& name, BandField& field) {
    reader.records(name, [&](std::span<const double> record) {
        const Cell first = cell_in(record.subspan(1));
        const Box run{first, {first[0] + static_cast<int>(record[4]), first[1] + 1, first[2] + 1}};
        for (const Patch& patch : field.store().patches_of(static_cast<int>(record[0]))) {
            for_each_row(intersection(run, patch.box()), [&](const Cell& begin, int count) {
                std::copy_n(&record[run_head + begin[0] - first[0]], count, &field[patch].at(begin));
            });
        }
    });
}

ScalarField flattened(const BandField& field) {
    const Grid& grid = field.store().grid();
    ScalarField flat(grid.layout());
    ScalarField nearest(grid.layout());
    nearest.fill(std::min(3 * grid.spacing(), field.store().options().band));
    for (const Patch& patch : field.store().patches()) {
        const ScalarField& values = field[patch];
        for_each_in(patch.band, [&](BandCell i) {
            if (const double distance = std::abs(patch.phi[i.index]); distance < nearest[i.grid_index]) {
                nearest[i.grid_index] = distance;
                flat[i.grid_index] = values[i.index];
            }
        });
    }
    return flat;
}

} // namespace meniscus
