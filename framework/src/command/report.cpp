#include "report/report.hpp"

#include "command/commands.hpp"
#include "study/study.hpp"

#include <storage/together.hpp>

namespace meniscus {
namespace {

int write_report(const Invocation& invocation) {
    const std::filesystem::path folder = invocation.arguments.operand;
    storage::on_root(invocation.ranks,
                     [&] { is_study_folder(folder) ? write_study_report(folder) : write_run_report(folder); });
    invocation.print("The report is " + (folder / "report.html").string() + "\n");
    return exit_status::done;
}

} // namespace

Command report_command() {
    return {"report", "DIR", "Write the report of a run or a study again, also an unfinished one.", {}, write_report};
}

} // namespace meniscus
