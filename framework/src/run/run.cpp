#include "run/run.hpp"
#include "core/stopwatch.hpp"

#include "run/advice.hpp"
#include "run/memory.hpp"
#include "run/progress.hpp"
#include "run/restart.hpp"
#include "run/schedule.hpp"
#include "run/signals.hpp"
#include "run/summary.hpp"

#include <storage/together.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

/// The wall time after which summary.json is written again.
constexpr double summary_seconds = 5;

class Run {
public:
    Run(Simulation& simulation, const RunOptions& options)
        : simulation_(simulation), pipeline_(simulation.pipeline()), ranks_(simulation.grid().ranks()),
          options_(options), progress_(ranks_, options.quiet),
          stops_(std::in_place, ranks_.is_root() && launcher_columns()), diagnostics_(pipeline_.diagnostics_every),
          fields_(pipeline_.fields_every), checkpoints_(pipeline_.checkpoint_every) {}

    int execute() {
        folder_.emplace(options_.folder, ranks_, options_.allows_gaps);
        const RestartPlan restart = plan();
        std::ranges::for_each(restart.warnings, [&](const std::string& warning) { warn(warning); });
        if (restart.finished) {
            pass_on([&] { return restore_tables(*folder_, restart.audit); });
            progress_.say(fmt::format("The run in {} has finished already.", options_.folder.string()));
            if (!present(options_.folder / files::report)) {
                write_report();
            }
            return exit_status::done;
        }

        require_memory(simulation_.memory_needed(), ranks_);
        if (restart.checkpoint) {
            restart_from(*restart.checkpoint, restart.audit);
        } else {
            begin();
        }
        const int signal = take_steps();
        return signal == 0 ? finish() : interrupt(signal);
    }

    /// Ends the run after an exception, which this rank may be alone in having met.
    int fail(Fault fault, const Faults& faults) {
        progress_.clear();
        if (!writing_) {
            return faults.settle(fault);
        }
        fault.status = exit_status::failed;
        // Whatever has failed in a folder that is gone, that is the cause.
        fault.message = folder_->interference().value_or(fault.message);
        if (!folder_->is_anchored()) {
            return faults.settle(fault);
        }
        if (checkpoint_time_ && present(folder_->anchor() / files::checkpoint)) {
            fault.message += fmt::format("{}The last checkpoint (t = {:g}) is intact.",
                                         fault.message.ends_with('.') ? " " : ". ", *checkpoint_time_);
        }
        summary_.status = status::failed;
        summary_.error = fault.message;
        return faults.settle(fault, [&] {
            write_last_summary();
            if (options_.write_report) {
                options_.write_report(folder_->anchor());
            }
        });
    }

private:
    [[nodiscard]] RestartPlan plan() const {
        if (options_.earlier == RunOptions::Earlier::refuse && folder_->holds_results()) {
            throw InputError(fmt::format("{} holds the results of an earlier run. Add --resume to continue it or "
                                         "--force to replace it, or choose another --out.",
                                         options_.folder.string()));
        }
        return options_.earlier == RunOptions::Earlier::restart
                   ? plan_restart(*folder_, pipeline_, options_.allows_gaps)
                   : RestartPlan{};
    }

    void begin() {
        folder_->refuse_foreign_files();
        simulation_.initialize();
        simulation_.start();
        folder_->open_anew();
        announce("Running");
        if (pipeline_.earlier) {
            progress_.say(fmt::format("It starts from the other run's state at t = {:g}.", pipeline_.earlier->time));
        }
        record(true);
    }

    void restart_from(const Checkpoint& checkpoint, const Audit& audit) {
        load_checkpoint(simulation_, checkpoint);
        Summary earlier = Summary::parse(checkpoint.summary);
        earlier_seconds_ = earlier.wall_seconds;
        summary_.peak_memory_bytes = earlier.peak_memory_bytes;
        summary_.metrics = std::move(earlier.metrics);
        std::ranges::copy_if(earlier.warnings, std::back_inserter(summary_.warnings),
                             [&](const std::string& warning) { return !has_warned(warning); });
        checkpoint_time_ = checkpoint.time;
        for (Schedule* schedule : {&diagnostics_, &fields_, &checkpoints_}) {
            reached(*schedule);
        }

        folder_->open_to_restart();
        announce("Restarting");
        promote_checkpoint(*folder_, checkpoint);
        pass_on([&] { return rewind_tables(*folder_, audit); });
        if (ranks_.any(!audit.losses.empty())) {
            // Its ledger has the gaps, so the next restart accepts them.
            write_checkpoint(simulation_, *folder_, summary_text());
        }
        simulation_.rewind(paths());
    }

    /// Has the first rank do some work, and warns of what that returns.
    void pass_on(const std::function<std::vector<std::string>()>& work) {
        storage::on_root(ranks_, [&] { std::ranges::for_each(work(), [&](const std::string& news) { warn(news); }); });
    }

    /// From here on the folder is this run's, and shows how it has ended.
    void announce(std::string_view verb) {
        pass_on_warnings();
        summary_.status = status::running;
        writing_ = true;
        write_summary();
        write_pipeline();

        const Cell& n = pipeline_.problem.cells;
        progress_.say(fmt::format("{} {}: {} x {}{} cells on {} rank{}, from t = {:g} to {:g}.", verb, pipeline_.name,
                                  n[0], n[1], pipeline_.problem.dimension == 3 ? fmt::format(" x {}", n[2]) : "",
                                  ranks_.count(), ranks_.count() == 1 ? "" : "s", simulation_.time(),
                                  pipeline_.problem.end_time));
        std::ranges::for_each(simulation_.notes(), [&](const std::string& note) { progress_.say(note); });
    }

    /// Returns the signal that has stopped the run, or 0 at its end.
    int take_steps() {
        if (const std::optional<std::string> advice = advice_on_method(simulation_)) {
            progress_.say(*advice);
        }
        while (!done()) {
            progress_.update(simulation_, watch_.seconds());
            // Signals and clocks differ between ranks, and all must act alike.
            std::array<double, 2> shared{static_cast<double>(stops_->pending()),
                                         ranks_.is_root() ? watch_.seconds() : 0};
            ranks_.max(shared);
            const auto [signal, now] = shared;
            if (signal > 0) {
                return static_cast<int>(signal);
            }
            if (pipeline_.checkpoint_minutes && now - checkpoint_at_ >= 60 * *pipeline_.checkpoint_minutes) {
                checkpoint();
            }
            if (now - summary_at_ >= summary_seconds) {
                write_summary();
                summary_at_ = now;
            }

            simulation_.step(pipeline_.problem.end_time);
            record(done());
        }
        return 0;
    }

    /// Does what is due after a step. At the first and the last state, all that is not off is due.
    void record(bool first_or_last) {
        const auto due = [&](Schedule& schedule) { return reached(schedule) || (first_or_last && schedule.on()); };
        const Occasion occasion{due(diagnostics_), due(fields_)};
        if (occasion.diagnostics || occasion.fields || simulation_.has_events()) {
            const Measurements measured = simulation_.sample(occasion, paths());
            folder_->record();
            if (occasion.diagnostics) {
                keep_metrics(measured);
            }
        }
        if (done() && !diagnostics_.on()) {
            keep_metrics(simulation_.sample({}));
        }
        pass_on_warnings();
        if (due(checkpoints_)) {
            checkpoint();
        }
    }

    void keep_metrics(const Measurements& measured) {
        summary_.metrics = {
            {"step", static_cast<double>(simulation_.steps())}, {"time", simulation_.time()}, {"dt", last_dt()}};
        std::ranges::copy(measured.diagnostics, std::back_inserter(summary_.metrics));
        std::ranges::copy(measured.metrics, std::back_inserter(summary_.metrics));
    }

    void checkpoint() {
        if (checkpoint_time_ != simulation_.time()) {
            write_summary();
            write_checkpoint(simulation_, *folder_, summary_text());
            checkpoint_time_ = simulation_.time();
            // This comes after, so that stopping for a lost frame loses no step.
            folder_->check_frames();
        }
        checkpoint_at_ = ranks_.max(ranks_.is_root() ? watch_.seconds() : 0);
    }

    int finish() {
        folder_->check_tables();
        folder_->check_frames();
        if (ranks_.any(ranks_.is_root() && !present(folder_->anchor() / files::pipeline))) {
            write_pipeline();
        }
        summary_.status = status::finished;
        folder_->sync();
        write_summary();
        progress_.say(fmt::format("Finished at t = {:g} after {} steps in {}.", simulation_.time(), simulation_.steps(),
                                  format_seconds(summary_.wall_seconds)));
        write_report();
        return exit_status::done;
    }

    int interrupt(int signal) {
        checkpoint();
        summary_.status = status::interrupted;
        write_summary();
        progress_.warn(
            fmt::format("stopped by signal {} at step {} (t = {:g}), after a checkpoint. Restart it with --resume.",
                        signal, simulation_.steps(), simulation_.time()));
        return exit_status::signalled + signal;
    }

    /// The results are complete without the report, so a fault in it does not fail the run.
    void write_report() {
        if (!ranks_.is_root() || !options_.write_report) {
            return;
        }
        // Nothing is left to save, so a signal may end the process.
        stops_.reset();
        try {
            options_.write_report(folder_->anchor());
            folder_->require_own();
            progress_.say(fmt::format("The report is {}", (folder_->path() / files::report).string()));
        } catch (const std::exception& error) {
            progress_.warn(fmt::format("no report: {}", folder_->interference().value_or(error.what())));
        }
    }

    [[nodiscard]] std::string summary_text() {
        summary_.steps = simulation_.steps();
        summary_.time = simulation_.time();
        summary_.wall_seconds = earlier_seconds_ + watch_.seconds();
        return summary_.json(simulation_);
    }

    void write_pipeline() {
        storage::on_root(ranks_, [&] { storage::replace_file(folder_->own(files::pipeline), pipeline_.resolved); });
    }

    void write_summary() {
        summary_.peak_memory_bytes = std::max(summary_.peak_memory_bytes, ranks_.sum(peak_memory()));
        storage::on_root(ranks_, [&] { storage::replace_file(folder_->own(files::summary), summary_text()); });
    }

    /// On a full disk, the text without its indentation fits in the place of the old one.
    void write_last_summary() {
        const std::filesystem::path path = folder_->anchor() / files::summary;
        try {
            storage::replace_file(path, summary_text());
        } catch (const RunError&) {
            const std::string text = summary_.json(simulation_, false);
            const storage::File file(path, storage::File::Mode::update);
            file.reserve(0, std::ssize(text));
            file.write(0, text);
            file.truncate(std::ssize(text));
        }
    }

    [[nodiscard]] bool has_warned(const std::string& warning) const {
        return std::ranges::find(summary_.warnings, warning) != summary_.warnings.end();
    }

    void warn(const std::string& warning) {
        progress_.warn(warning);
        if (!has_warned(warning)) {
            summary_.warnings.push_back(warning);
        }
    }

    void pass_on_warnings() {
        for (; warnings_passed_ < simulation_.warnings().size(); ++warnings_passed_) {
            warn(simulation_.warnings()[warnings_passed_]);
        }
    }

    [[nodiscard]] OutputPaths paths() {
        return [this](const std::string& name) { return folder_->claim(name); };
    }

    bool reached(Schedule& schedule) const { return schedule.reached(simulation_.time(), last_dt()); }
    [[nodiscard]] double last_dt() const { return simulation_.steps() > 0 ? simulation_.last_step().dt : 0; }
    [[nodiscard]] bool done() const { return at_end(pipeline_, simulation_.steps(), simulation_.time()); }

    Simulation& simulation_;
    const Pipeline& pipeline_;
    Ranks ranks_;
    const RunOptions& options_;
    Progress progress_;
    std::optional<StopRequests> stops_;
    Schedule diagnostics_;
    Schedule fields_;
    Schedule checkpoints_;
    std::optional<OutputFolder> folder_;
    bool writing_ = false;

    Summary summary_;
    std::size_t warnings_passed_ = 0;
    std::optional<double> checkpoint_time_;

    Stopwatch watch_;
    double earlier_seconds_ = 0;
    /// The first rank's `watch_` when these were last written.
    double checkpoint_at_ = 0;
    double summary_at_ = 0;
};

} // namespace

int run(Simulation& simulation, const RunOptions& options, const Faults& faults) {
    Run state(simulation, options);
    try {
        return state.execute();
    } catch (...) {
        // The simulation is still alive here: destroying a stage may wait for the other ranks.
        return state.fail(Fault::current(), faults);
    }
}

} // namespace meniscus
