#include "report/sections.hpp"
#include "report/table.hpp"
#include "report/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

namespace meniscus::report {
namespace {

/// A column with this after another's name is the theory for that one, and shares its plot.
constexpr std::string_view exact_suffix = "_exact";

/// The meaning of the columns that the file formats define. Any other column goes by its name.
std::string meaning_of(const std::string& column) {
    const std::map<std::string_view, const char*> meanings{
        {"dt", "The time step"},
        {"max_speed", "The greatest speed"},
        {"max_divergence", "The greatest divergence of the velocity"},
        {"kinetic_energy", "The kinetic energy of both fluids"},
        {"potential_energy", "The potential energy of both fluids"},
        {"surface_energy", "The energy of the interfaces"},
        {"volume_error", "The relative change of volume"},
        {"min_gap", "The least distance between two droplets"},
        {"vanished_volume", "The volume so far of the pieces that were too small for the grid"},
        {"pieces", "The connected pieces of the level set"},
        {"diameter", "The diameter of the sphere with the same volume"},
        {"area", "The area of the surface; in 2D, the perimeter"},
        {"x", "The centroid's x"},
        {"y", "The centroid's y"},
        {"z", "The centroid's z"},
        {"u", "The velocity along x"},
        {"v", "The velocity along y"},
        {"w", "The velocity along z"},
        {"deformation", "The deformation, (L - B) / (L + B)"}};
    const auto found = meanings.find(column);
    return found == meanings.end() ? column : found->second;
}

bool is_constant(const std::vector<double>& values) {
    return std::ranges::all_of(values, [&](double v) { return v == values.front() || std::isnan(v); });
}

/// `volume_error` tells all that `volume` would.
bool deserves_plot(const Table& table, const std::string& name) {
    const bool is_theory =
        name.ends_with(exact_suffix) && table.find(name.substr(0, name.size() - exact_suffix.size())) != nullptr;
    return name != "step" && name != "time" && name != "droplet" && !is_theory &&
           (name != "volume" || table.find("volume_error") == nullptr);
}

void add_theory(Plot& plot, const Table& table) {
    if (const auto* exact = table.find(plot.y_label + std::string(exact_suffix))) {
        plot.curves.front().label = plot.curves.size() == 1 ? "computed" : plot.curves.front().label;
        plot.curves.push_back({"exact", *table.find(plot.x_label), *exact, ink, Stroke::dashed});
    }
}

void add_diagnostics(Page& page, const Table& table) {
    const std::vector<double>* time = table.find("time");
    for (std::size_t c = 0; c < table.names.size() && time != nullptr; ++c) {
        const std::string& name = table.names[c];
        if (deserves_plot(table, name) && !is_constant(table.columns[c])) {
            Plot plot{"time", name, {{"", *time, table.columns[c]}}};
            if (name == "dt" && plot.curves[0].y.front() == 0) {
                plot.curves[0].y.front() = std::nan("");
            }
            add_theory(plot, table);
            page.plot(name, plot, meaning_of(name));
        }
    }
}

/// How far a column's least, mean or greatest value moves over the run.
double variation(const Samples& droplets, std::string_view name) {
    double most = 0;
    for (const Table* table : {&droplets.least, &droplets.mean, &droplets.greatest}) {
        if (const auto* column = table->find(name)) {
            for (const double value : *column) {
                most = std::fmax(most, std::abs(value - column->front()));
            }
        }
    }
    return most;
}

/// A component of the centroid or the velocity that stands still beside another, as across a plane of symmetry, holds
/// only noise, which a plot would magnify.
bool is_noise(const Samples& droplets, const std::string& name) {
    for (const auto& vector : {std::array{"x", "y", "z"}, std::array{"u", "v", "w"}}) {
        if (std::ranges::count(vector, name) > 0) {
            return std::ranges::any_of(vector, [&](const char* other) {
                return variation(droplets, name) < 1e-6 * variation(droplets, other);
            });
        }
    }
    return false;
}

/// A curve for each of a few droplets; for many, their mean and range.
void add_droplets(Page& page, const Samples& droplets) {
    const std::vector<double>* time = droplets.mean.find("time");
    for (std::size_t c = 0; c < droplets.mean.names.size() && time != nullptr; ++c) {
        const std::string& name = droplets.mean.names[c];
        const bool among_diagnostics = name == "volume_error" && droplets.each.size() == 1;
        if (!deserves_plot(droplets.mean, name) || among_diagnostics || is_noise(droplets, name) ||
            (is_constant(droplets.least.columns[c]) && is_constant(droplets.greatest.columns[c]))) {
            continue;
        }
        Plot plot{"time", name, {}};
        for (std::size_t n = 0; n < droplets.each.size(); ++n) {
            const Table& one = droplets.each[n];
            plot.curves.push_back({droplets.each.size() == 1 ? "" : fmt::format("droplet {}", n), *one.find("time"),
                                   one.columns[c], nth_colour(n)});
        }
        if (droplets.each.empty()) {
            const bool count_changes = droplets.mean.find("diameter") != nullptr;
            const std::string range =
                count_changes ? "range" : fmt::format("range of {} droplets", droplets.first.rows());
            plot.curves = {
                {range, *time, droplets.least.columns[c], nth_colour(0), Stroke::band, droplets.greatest.columns[c]},
                {"mean", *time, droplets.mean.columns[c]}};
        }
        page.plot("droplet " + name, plot, meaning_of(name));
    }
}

/// A stage's table at the first sample and the last, against the column that follows `step` and `time`.
void add_profiles(Page& page, const std::string& table, const Samples& samples) {
    const std::vector<std::string>& names = samples.last.names;
    for (std::size_t c = 3; c < names.size() && samples.last.rows() > 0; ++c) {
        if (!deserves_plot(samples.last, names[c])) {
            continue;
        }
        const auto curve = [&](const Table& rows, std::uint32_t colour) {
            return Curve{"t = " + readable(rows.columns[1].front(), 4), rows.columns[2], rows.columns[c], colour,
                         rows.rows() < 24 ? Stroke::line_and_points : Stroke::line};
        };
        Plot plot{names[2], names[c], {curve(samples.last, nth_colour(0))}, Scale::linear, Scale::linear};
        if (samples.mean.rows() > 1) {
            plot.curves.insert(plot.curves.begin(), curve(samples.first, palette.back()));
        }
        add_theory(plot, samples.last);
        page.plot(table + " " + names[c], plot, fmt::format("{}, from {}.csv", names[c], table));
    }
}

/// Its rows are droplets, each with a time of its own, and no profile. Returns false for any other table.
bool add_crossings(Page& page, const std::filesystem::path& file) {
    const Table table = file.stem() == "crossings" ? read_table(file) : Table{};
    const auto* times = table.find("crossing_time");
    const auto* diameters = table.find("diameter");
    if (times == nullptr || diameters == nullptr) {
        return false;
    }
    const Curve curve{"", *times, *diameters, nth_colour(0), Stroke::line_and_points};
    page.plot("crossings", {"time", "diameter", {curve}, Scale::linear, Scale::linear},
              "The droplets that have crossed the counter's plane");
    return true;
}

std::vector<std::filesystem::path> stage_tables(const std::filesystem::path& folder) {
    std::vector<std::filesystem::path> files;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        const std::filesystem::path& file = entry.path();
        if (entry.is_regular_file() && file.extension() == ".csv" && file.stem() != "diagnostics" &&
            file.stem() != "droplets") {
            const std::vector<std::string> names = read_last_row(file).names;
            if (names.size() > 2 && names[0] == "step" && names[1] == "time" && names[2] != "event") {
                files.push_back(file);
            }
        }
    }
    std::ranges::sort(files);
    return files;
}

} // namespace

void add_plots(Page& page, const std::filesystem::path& folder) {
    Table diagnostics = read_table(folder / "diagnostics.csv");
    const Samples droplets = read_samples(folder / "droplets.csv");
    if (std::filesystem::exists(folder / "events.csv")) {
        add_sizes(page, diagnostics, droplets);
        diagnostics.remove_column("droplet_count");
        diagnostics.remove_column("sauter_diameter");
    }
    page.section("Diagnostics");
    add_diagnostics(page, diagnostics);
    page.section("Droplets");
    add_droplets(page, droplets);
    page.section("Tables");
    for (const std::filesystem::path& file : stage_tables(folder)) {
        if (add_crossings(page, file)) {
            continue;
        }
        const Samples samples = read_samples(file);
        if (samples.each.size() == 1) {
            add_diagnostics(page, samples.mean);
        } else {
            add_profiles(page, file.stem(), samples);
        }
    }
}

} // namespace meniscus::report
