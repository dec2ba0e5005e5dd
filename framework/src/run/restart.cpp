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
    folder.ranks().broadcast(text);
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
    folder.ranks().broadcast(values);
    return values;
}

void audit_for_restart(const OutputFolder& folder, bool allows_gaps, RestartPlan& plan) {
    plan.audit = audit_results(folder, *plan.checkpoint);
    const Audit& audit = plan.audit;
    storage::on_root(folder.ranks(), [&] {
        std::ranges::copy(audit.warnings, std::back_inserter(plan.warnings));
        if (audit.losses.empty()) {
            return;
        }
        if (!audit.is_alone && !allows_gaps) {
            throw InputError(fmt::format(
                "cannot restart the run in {}: {}.\nNothing was changed. Put back what the run wrote, add --allow-gaps "
                "to go on without it, or start over with --force in place of --resume.",
                folder.path().string(), list_losses(audit.losses)));
        }
        plan.warnings.push_back(fmt::format("the results before t = {:g} have gaps: {}.", plan.checkpoint->time,
                                            audit.is_alone ? "the checkpoint is here without its tables and frames"
                                                           : list_losses(audit.losses)));
    });
}

/// Nothing is added to a finished run, so what it has lost is no reason to refuse.
void audit_finished(const OutputFolder& folder, double end, RestartPlan& plan) {
    Checkpoint last;
    try {
        last = open_checkpoint(folder.path() / files::checkpoint, folder.ranks());
    } catch (const std::runtime_error&) {
        // Nor does it need a checkpoint.
        return;
    }
    if (last.time != end) {
        return;
    }
    plan.audit = audit_results(folder, last);
    if (!plan.audit.losses.empty()) {
        plan.warnings.push_back(fmt::format("the results have gaps: {}.", list_losses(plan.audit.losses)));
    }
}

} // namespace

bool at_end(const Pipeline& pipeline, Index steps, double time) {
    return time >= pipeline.problem.end_time || (pipeline.max_steps && steps >= *pipeline.max_steps);
}

RestartPlan plan_restart(const OutputFolder& folder, const Pipeline& pipeline, bool allows_gaps) {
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
    if (plan.checkpoint) {
        audit_for_restart(folder, allows_gaps, plan);
    } else if (plan.finished) {
        audit_finished(folder, summary.time, plan);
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
