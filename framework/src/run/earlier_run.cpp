#include "run/earlier_run.hpp"

#include "input/document.hpp"
#include "input/limits.hpp"
#include "input/pipeline.hpp"
#include "run/stored_state.hpp"

#include <storage/files.hpp>

#include <fmt/format.h>
#include <zlib.h>

namespace meniscus {
namespace {

namespace fs = std::filesystem;

Checkpoint last_checkpoint(const fs::path& path, const Ranks& ranks) {
    std::error_code unreadable;
    const bool is_folder = is_directory(path, unreadable);
    const fs::path file = is_folder ? path / files::checkpoint : path;
    if (!is_regular_file(file, unreadable)) {
        throw InputError(is_folder
                             ? fmt::format("{} holds no {}. A run leaves one unless 'output.checkpoint_every' is off.",
                                           path.string(), files::checkpoint)
                             : fmt::format("there is no folder or checkpoint {}.", path.string()));
    }
    try {
        return open_checkpoint(file, ranks);
    } catch (const RunError& error) {
        throw InputError(fmt::format("{}. It takes a run's folder, or an intact checkpoint.", error.what()));
    }
}

/// A resolved pipeline without its stages and droplets, which need neither its plugins nor its scripts.
Pipeline setting_of(Node document, const Catalog& catalog) {
    std::erase_if(document.children, [](const Node& section) {
        return section.key == "stages" || section.key == "droplets" || section.key == "initial";
    });
    Pipeline setting = parse_pipeline(emit(document), {}, catalog);
    setting.split = {};
    return setting;
}

void require_same_box(const Problem& before, const Problem& now) {
    if (before.dimension != now.dimension) {
        throw InputError(fmt::format("that run is {}D, and this one {}D.", before.dimension, now.dimension));
    }
    for (int axis = 0; axis < now.dimension; ++axis) {
        const auto ends = [axis](const Problem& problem) {
            return std::pair{problem.origin[axis], problem.origin[axis] + problem.cells[axis] * problem.spacing};
        };
        const auto [low, high] = ends(before);
        const auto [new_low, new_high] = ends(now);
        if (std::abs(new_low - low) + std::abs(new_high - high) > 1e-4 * now.spacing) {
            throw InputError(fmt::format("the cells may differ, but the box must be the same. In that run {} goes from "
                                         "{:.9g} to {:.9g}, and here from {:.9g} to {:.9g}.",
                                         "xyz"[axis], low, high, new_low, new_high));
        }
    }
}

void require_whole_droplets(const StoredRun& run, const Problem& now) {
    for (std::size_t droplet = 0; droplet < run.droplets.size(); ++droplet) {
        const Box& inside = run.droplets[droplet].window.inside;
        for (int axis = 0; axis < now.dimension; ++axis) {
            const bool is_on_side = inside.low[axis] <= 0 || inside.high[axis] >= run.setting.problem.cells[axis];
            if (is_on_side && run.setting.problem.periodic(axis) != now.periodic(axis)) {
                throw InputError(fmt::format("droplet {} lies on the boundary along {}, which is periodic in only one "
                                             "of the two runs.",
                                             droplet, "xyz"[axis]));
            }
        }
    }
}

EarlierRun find_run(const fs::path& path, const Problem& problem, const Catalog& catalog, const Ranks& ranks) {
    const auto run = std::make_shared<StoredRun>();
    run->checkpoint = last_checkpoint(path, ranks);
    const std::string& text = run->checkpoint.pipeline;
    const Node document = parse_document(text);
    run->setting = setting_of(document, catalog);
    run->stages = Value(document).at("stages").node();
    const Problem& domain = run->setting.problem;
    require_same_box(domain, problem);
    run->droplets = stored_droplets(run->checkpoint, domain);
    require_whole_droplets(*run, problem);

    EarlierRun earlier;
    earlier.time = run->checkpoint.time;
    const std::string identity = fmt::format("{} {}", earlier.time, text);
    earlier.stamp = fmt::format("{:08x}", crc32_z(0, reinterpret_cast<const Bytef*>(identity.data()), identity.size()));
    for (const StoredDroplet& droplet : run->droplets) {
        earlier.droplets.push_back(corners_of(droplet, domain));
    }
    earlier.load = [run, &catalog](const Grid& grid, double band) { return load_state(*run, catalog, grid, band); };
    return earlier;
}

/// What the pipeline.yaml of a run with a checkpoint records of its start, and the path that it gives.
std::optional<std::pair<EarlierRun, fs::path>> recorded_start(const fs::path& folder) {
    if (!present(folder / files::checkpoint) && !present(folder / files::previous_checkpoint)) {
        return std::nullopt;
    }
    try {
        const Node document = read_document(folder / files::pipeline);
        const Value record = Value(document).at("initial").at("from");
        EarlierRun earlier{record.at("time").number(), record.at("stamp").text(), {}, {}};
        const double count = std::clamp<double>(record.at("droplets").number(), 0, input_limits::droplets);
        earlier.droplets.resize(static_cast<std::size_t>(count));
        earlier.load = [](const Grid&, double) -> std::unique_ptr<EarlierState> {
            throw InputError("the checkpoint is gone; --force in place of --resume starts over.");
        };
        return std::pair{std::move(earlier), fs::path(record.at("path").text())};
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace

RunFinder run_finder(const Catalog& catalog, const Ranks& ranks) {
    return [&catalog, ranks](const fs::path& path, const Problem& problem) {
        return find_run(path, problem, catalog, ranks);
    };
}

RunFinder run_finder(const Catalog& catalog, const Ranks& ranks, const fs::path& folder, bool resumes) {
    return [=, &catalog](const fs::path& path, const Problem& problem) {
        std::error_code absent;
        if (equivalent(path, folder, absent) ||
            (is_regular_file(path, absent) && equivalent(absolute(path).parent_path(), folder, absent))) {
            throw InputError(fmt::format("the run would replace the results that it starts from. Give it another "
                                         "--out than {}.",
                                         folder.string()));
        }
        const auto recorded = resumes ? recorded_start(folder) : std::nullopt;
        if (recorded && (absolute(path).lexically_normal() == recorded->second || !exists(path, absent))) {
            return recorded->first;
        }
        return find_run(path, problem, catalog, ranks);
    };
}

} // namespace meniscus
