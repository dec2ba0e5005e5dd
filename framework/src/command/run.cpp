#include "run/run.hpp"

#include "command/commands.hpp"
#include "command/launcher.hpp"
#include "input/document.hpp"
#include "input/pipeline.hpp"
#include "report/report.hpp"
#include "run/advice.hpp"
#include "run/earlier_run.hpp"

#include <meniscus/numerics/redistance.hpp>

#include <csignal>

namespace meniscus {
namespace {

RunOptions::Earlier earlier_results(const Arguments& arguments) {
    if (arguments.has("resume") && arguments.has("force")) {
        throw InputError("--resume continues a run and --force replaces it; give only one.");
    }
    if (arguments.has("resume")) {
        return RunOptions::Earlier::restart;
    }
    return arguments.has("force") ? RunOptions::Earlier::replace : RunOptions::Earlier::refuse;
}

int run_pipeline(const Invocation& invocation) {
    const Arguments& arguments = invocation.arguments;
    const RunOptions::Earlier earlier = earlier_results(arguments);
    if (const std::optional<int> status = launch_if_asked(invocation)) {
        return *status;
    }

    // A run outlives the reader of its log.
    std::signal(SIGPIPE, SIG_IGN);
    const std::filesystem::path folder =
        arguments.value("out", "out/" + find_document(arguments.operand).stem().string());
    Pipeline pipeline = load_pipeline(
        arguments.operand, arguments.values("set"), invocation.catalog,
        run_finder(invocation.catalog, invocation.ranks, folder, earlier == RunOptions::Earlier::restart));
    Simulation simulation(std::move(pipeline), invocation.catalog, invocation.ranks, numerics::redistance,
                          {.check_ports = arguments.has("check-ports"), .remedy = likely_cause});
    const RunOptions options{.folder = folder,
                             .earlier = earlier,
                             .allows_gaps = arguments.has("allow-gaps"),
                             .quiet = arguments.has("quiet"),
                             .write_report = arguments.has("no-report") ? nullptr : write_run_report};
    return run(simulation, options, invocation.faults);
}

} // namespace

Command run_command() {
    return {"run",
            "FILE",
            "Run a pipeline.",
            {set_option(),
             {"out", "DIR", "The output folder. The default is out/ and the file's stem."},
             ranks_option(),
             {"resume", "", "Restart from the checkpoint, start if there is none, leave a finished run alone."},
             {"allow-gaps", "", "Go on although frames are lost, or rows that --resume cannot restore."},
             {"force", "", "Replace the results in the folder. Other files stay."},
             {"quiet", "", "Print only warnings and errors."},
             {"no-report", "", "Leave out report.html, which 'meniscus report' can write later."},
             {"check-ports", "", "Fail if a stage reads past its declared reach or changes what it only reads."}},
            run_pipeline};
}

} // namespace meniscus
