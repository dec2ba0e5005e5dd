#include "command/commands.hpp"
#include "command/fft_pair.hpp"
#include "command/launcher.hpp"
#include "core/simulation.hpp"
#include "input/pipeline.hpp"
#include "run/earlier_run.hpp"
#include "run/memory.hpp"
#include "run/signals.hpp"

#include <meniscus/numerics/redistance.hpp>

#include <fmt/format.h>

#include <malloc.h>

#include <fstream>
#include <numeric>

namespace meniscus {
namespace {

/// These are left out: the first two solve for the pressure exactly, and all touch memory for the first time.
constexpr int start_up_steps = 5;
constexpr int default_steps = 100;

/// What one pipeline costs. Times are the seconds of a step, as a mean over the ranks.
struct Cost {
    std::string name;
    Problem problem;
    int steps = 0;
    double step = 0;
    double median_step = 0;
    std::vector<std::pair<std::string, double>> stages;
    double peak_bytes = 0;
    std::optional<double> fft_pair;

    [[nodiscard]] double cells() const { return static_cast<double>(Box{{}, problem.cells}.cells()); }

    [[nodiscard]] double framework() const {
        return std::accumulate(stages.begin(), stages.end(), step,
                               [](double rest, const auto& stage) { return rest - stage.second; });
    }
};

/// Makes the peak the present size, so that it does not hold an earlier pipeline or the transforms of its FFT pair.
bool reset_peak_memory() {
    malloc_trim(0);
    return static_cast<bool>(std::ofstream("/proc/self/clear_refs") << "5" << std::flush);
}

/// Takes up to `count` steps, fewer if the pipeline ends or a signal comes, and returns the seconds of each.
std::vector<double> take_steps(Simulation& simulation, int count, const StopRequests& stops) {
    const double end = simulation.pipeline().problem.end_time;
    std::vector<double> seconds;
    while (std::ssize(seconds) < count && simulation.time() < end &&
           simulation.grid().ranks().max(stops.pending()) == 0) {
        const double before = simulation.step_seconds();
        simulation.step(end);
        seconds.push_back(simulation.step_seconds() - before);
    }
    return seconds;
}

Cost measure_steps(const Invocation& invocation, Pipeline pipeline, const StopRequests& stops) {
    const Ranks& ranks = invocation.ranks;
    Simulation simulation(std::move(pipeline), invocation.catalog, ranks, numerics::redistance);
    require_memory(simulation.memory_needed(), ranks);
    simulation.initialize();
    simulation.start();
    take_steps(simulation, start_up_steps, stops);
    const auto stages_before = simulation.stage_seconds();
    std::vector<double> seconds = take_steps(simulation, invocation.arguments.count("steps", default_steps), stops);
    for (const std::string& warning : simulation.warnings()) {
        invocation.warn(warning);
    }

    Cost cost;
    cost.name = simulation.pipeline().name;
    cost.problem = simulation.pipeline().problem;
    cost.steps = static_cast<int>(seconds.size());
    if (seconds.empty()) {
        return cost;
    }
    const auto mean = [&](double value) { return ranks.sum(value) / ranks.count(); };
    cost.step = mean(std::accumulate(seconds.begin(), seconds.end(), 0.0)) / cost.steps;
    std::ranges::sort(seconds);
    cost.median_step = mean(seconds[seconds.size() / 2]);
    cost.stages = simulation.stage_seconds();
    for (std::size_t stage = 0; stage < cost.stages.size(); ++stage) {
        cost.stages[stage].second = mean(cost.stages[stage].second - stages_before[stage].second) / cost.steps;
    }
    cost.peak_bytes = ranks.sum(peak_memory());
    return cost;
}

std::string row(const Cost& cost, std::string_view name, double seconds) {
    return fmt::format("  {:<20}{:>10}{:>11.3f}{:>11.2f}{:>8.1f}%\n", name,
                       cost.fft_pair ? fmt::format("{:.3f}", seconds / *cost.fft_pair) : "-", 1e3 * seconds,
                       1e9 * seconds / cost.cells(), 100 * seconds / cost.step);
}

std::string table(const Cost& cost, int ranks) {
    const Cell& n = cost.problem.cells;
    std::string text = fmt::format("{}: {} x {}{} cells, {} level set(s), {} rank(s), {} steps\n", cost.name, n[0],
                                   n[1], cost.problem.dimension == 3 ? fmt::format(" x {}", n[2]) : "",
                                   cost.problem.level_sets, ranks, cost.steps);
    text += fmt::format("  {:<20}{:>10}{:>11}{:>11}{:>9}\n", "", "FFT pairs", "ms", "ns a cell", "share");
    for (const auto& [id, seconds] : cost.stages) {
        if (seconds > 0) {
            text += row(cost, id, seconds);
        }
    }
    text += row(cost, "framework", cost.framework()) + row(cost, "step", cost.step) +
            row(cost, "median step", cost.median_step);
    if (cost.fft_pair) {
        text += row(cost, "FFT pair", *cost.fft_pair);
    }
    return text + fmt::format("  peak memory: {:.0f} bytes a cell, {}\n", cost.peak_bytes / cost.cells(),
                              format_bytes(cost.peak_bytes));
}

std::string comparison(const Cost& cost, const Cost& first) {
    return fmt::format("  against {}: {:.2f} times the cells, {:.2f} times the time, {:.2f} times the memory\n",
                       first.name, cost.cells() / first.cells(), cost.step / first.step,
                       cost.peak_bytes / first.peak_bytes);
}

std::vector<Pipeline> load_all(const Invocation& invocation) {
    std::vector<std::string> files = invocation.arguments.operands;
    if (files.empty()) {
        files = {"benchmarks/bubble"};
    }
    std::vector<Pipeline> pipelines;
    pipelines.reserve(files.size());
    for (const std::string& file : files) {
        pipelines.push_back(load_pipeline(file, invocation.arguments.values("set"), invocation.catalog,
                                          run_finder(invocation.catalog, invocation.ranks)));
    }
    return pipelines;
}

int benchmark(const Invocation& invocation) {
    if (const std::optional<int> status = launch_if_asked(invocation)) {
        return *status;
    }
    const Ranks& ranks = invocation.ranks;
    std::optional<Cost> first;
    for (Pipeline& pipeline : load_all(invocation)) {
        if (first && !reset_peak_memory()) {
            invocation.warn("the peak memory cannot be reset, so it includes that of the earlier pipelines");
        }
        std::optional<StopRequests> stops(std::in_place, ranks.is_root() && launcher_columns());
        Cost cost = measure_steps(invocation, std::move(pipeline), *stops);
        if (const auto signal = static_cast<int>(ranks.max(stops->pending())); signal > 0) {
            return exit_status::signalled + signal;
        }
        stops.reset(); // FFTW's planning is long and cannot be asked to stop, so a signal must end the process.
        if (cost.steps == 0) {
            throw InputError(
                fmt::format("{}: time.end comes within the first {} steps, which the benchmark leaves out.", cost.name,
                            start_up_steps));
        }
        if (ranks.is_root()) {
            cost.fft_pair = time_fft_pair(cost.problem);
        }
        invocation.print(first ? '\n' + table(cost, ranks.count()) + comparison(cost, *first)
                               : table(cost, ranks.count()));
        first = first.value_or(cost);
    }
    return exit_status::done;
}

} // namespace

Command benchmark_command() {
    return {
        "benchmark",
        "[FILE...]",
        "Time a step, stage by stage, in FFT pairs. The default is benchmarks/bubble.",
        {set_option(), ranks_option(), {"steps", "N", fmt::format("Time N steps. The default is {}.", default_steps)}},
        benchmark};
}

} // namespace meniscus
