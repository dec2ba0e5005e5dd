#include "run/restart.hpp"

#include "run/pipeline_changes.hpp"
#include "run/summary.hpp"

#include <storage/together.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

/// A file's text on all ranks; empty if there is no such file.
std::string text_of(const OutputFolder& folder, const char* name) {
    std::string text;
    storage::on_root(folder.ranks(), [&] {
        if (present(folder.path() / name)) {
            text = storage::File(folder.path() / name, storage::File::Mode::read).read_all();
        }
    });
    storage::broadcast(folder.ranks(), text);
    return text;
}

[[noreturn]] void refuse(const OutputFolder& folder, const std::string& reason) {
    throw InputError(fmt::format("cannot restart the run in {}: {}.\nChoose another --out, or start over with --force "
                                 "in place of --resume.",
                                 folder.path().string(), reason));
}

/// Refuses a changed structure, and lists the changed values.
std::string changed_values(const OutputFolder& folder, const std::string& before, const Pipeline& pipeline) {
    std::string values;
    storage::on_root(folder.ranks(), [&] {
        const PipelineChanges changes =
            before.empty() ? PipelineChanges{} : compare_pipelines(before, pipeline.resolved);
        if (!changes.structure.empty()) {
            refuse(folder, "the pipeline has changed in " + list_changes(changes.structure));
        }
        values = list_changes(changes.values);
    });
    storage::broadcast(folder.ranks(), values);
    return values;
}

} // namespace

bool at_end(const Pipeline& pipeline, Index steps, double time) {
    return time >= pipeline.problem.end_time || (pipeline.max_steps && steps >= *pipeline.max_steps);
}

RestartPlan plan_restart(const OutputFolder& folder, const Pipeline& pipeline) {
    RestartPlan plan;
    const Summary summary = Summary::parse(text_of(folder, files::summary));
    const bool was_finished = summary.status == status::finished;
    plan.finished = was_finished && at_end(pipeline, summary.steps, summary.time);
    if (!plan.finished) {
        plan.checkpoint = find_checkpoint(folder, plan.warnings);
    }
    if (!plan.checkpoint && !was_finished && !folder.holds_results()) {
        return plan;
    }

    const std::string changes = changed_values(
        folder, plan.checkpoint ? plan.checkpoint->pipeline : text_of(folder, files::pipeline), pipeline);
    if (plan.checkpoint && plan.checkpoint->time > pipeline.problem.end_time) {
        refuse(folder, fmt::format("its checkpoint (t = {:g}) is past time.end", plan.checkpoint->time));
    }
    if (!plan.checkpoint && !plan.finished && was_finished) {
        refuse(folder, fmt::format("it finished at t = {:g} and left no checkpoint", summary.time));
    }
    if (changes.empty()) {
        return plan;
    }
    if (!plan.checkpoint && !plan.finished) {
        refuse(folder, "it has no checkpoint, and the pipeline has changed in " + changes);
    }
    plan.warnings.push_back(fmt::format("the pipeline has changed in {}; {}.", changes,
                                        plan.finished ? "the finished run is that of the earlier values"
                                                      : "the run goes on with the new values"));
    return plan;
}

} // namespace meniscus
