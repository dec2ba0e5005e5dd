#include "study/runner.hpp"
#include "core/stopwatch.hpp"

#include "report/process.hpp"
#include "report/summary.hpp"
#include "report/table.hpp"
#include "report/text.hpp"
#include "run/audit.hpp"
#include "run/exit_status.hpp"
#include "run/signals.hpp"
#include "text/text.hpp"

#include <meniscus/error.hpp>
#include <storage/manifest.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <deque>
#include <list>

#include <sched.h>
#include <unistd.h>

namespace meniscus::study {
namespace {

/// The cores that a batch system has left to this process.
int available_cores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

/// Holds back the signals that the runner acts on, so that it takes them one at a time and needs no handler.
class Signals {
public:
    Signals() {
        sigemptyset(&watched_);
        sigaddset(&watched_, SIGCHLD);
        for (const int signal : heeded_signals()) {
            sigaddset(&watched_, signal);
        }
        pthread_sigmask(SIG_BLOCK, &watched_, &before_);
    }
    Signals(const Signals&) = delete;
    Signals& operator=(const Signals&) = delete;
    ~Signals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

    /// Waits until a child ends, or for a moment. Returns the signal that asks to stop, if one comes.
    [[nodiscard]] std::optional<int> wait() const {
        constexpr timespec moment{0, 250'000'000};
        const int signal = sigtimedwait(&watched_, nullptr, &moment);
        return signal > 0 && signal != SIGCHLD ? std::optional(signal) : std::nullopt;
    }

private:
    sigset_t watched_{};
    sigset_t before_{};
};

/// A line for each variant that ends. Between them, a line that is redrawn on a terminal, and rare in a log.
class Progress {
public:
    Progress(std::size_t total, bool quiet) : total_(total), quiet_(quiet) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { show("", ""); }

    void ended(const std::string& text) {
        ++done_;
        show(fmt::format("[{}/{}] {}", done_, total_, text), "\n");
    }

    [[nodiscard]] bool due() const { return !quiet_ && (terminal_ || shown_.seconds() > 60); }

    void running(const std::string& text) {
        const std::string line = fmt::format("[{}/{}] running {}", done_, total_, text);
        show(terminal_ ? report::shortened(line, 79) : line, terminal_ ? "" : "\n");
    }

private:
    void show(const std::string& line, const char* end) {
        if (!quiet_) {
            std::fputs(((terminal_ ? "\r\033[K" : "") + line + end).c_str(), stdout);
            std::fflush(stdout);
            shown_ = {};
        }
    }

    std::size_t total_;
    std::size_t done_ = 0;
    bool quiet_;
    bool terminal_ = isatty(STDOUT_FILENO) != 0;
    Stopwatch shown_;
};

struct Job {
    Job(Variant& its_variant, const std::vector<std::string>& command, int log,
        const std::vector<std::string>& environment)
        : variant(&its_variant), process(command, {-1, log, log}, environment) {}

    Variant* variant;
    report::Process process;
    Stopwatch watch;
};

class Runner {
public:
    Runner(const std::vector<Variant*>& variants, const StudyOptions& options, const storage::Manifest& manifest,
           std::vector<std::string> environment)
        : options_(&options), manifest_(&manifest), environment_(std::move(environment)),
          slots_(options.jobs > 0 ? options.jobs : available_cores()), progress_(variants.size(), options.quiet) {
        for (Variant* variant : variants) {
            // A finished run restores its tables when it is resumed.
            if (is_current(*variant) && report::read_summary(folder_of(*variant)).status == "finished" &&
                tables_match_copies(folder_of(*variant))) {
                progress_.ended(variant->name + ": unchanged");
            } else {
                waiting_.push_back(variant);
            }
        }
    }

    int run() {
        for (start_jobs(); !jobs_.empty(); start_jobs()) {
            if (const auto signal = signals_.wait()) {
                stop(*signal);
            }
            jobs_.remove_if([&](Job& job) { return has_ended(job); });
            if (!jobs_.empty() && progress_.due()) {
                progress_.running(state_of_jobs());
            }
        }
        if (!has_folder()) {
            throw RunError(
                fmt::format("The study has stopped, since its folder {} has been removed, moved or replaced. "
                            "It leaves alone what is there now.",
                            options_->out.string()));
        }
        return stopped_by_;
    }

private:
    [[nodiscard]] std::filesystem::path folder_of(const Variant& variant) const { return options_->out / variant.name; }
    [[nodiscard]] std::filesystem::path log_of(const Variant& variant) const {
        return options_->out / "logs" / (variant.name + ".log");
    }
    [[nodiscard]] bool is_current(const Variant& variant) const {
        return !options_->force && variant.has_started(options_->out);
    }

    [[nodiscard]] bool has_folder() const { return manifest_->is_in(options_->out); }

    void start_jobs() {
        if (stopped_by_ == 0 && !has_folder()) {
            stop(SIGTERM);
        }
        while (!waiting_.empty() && (jobs_.empty() || busy_ + waiting_.front()->ranks <= slots_)) {
            Variant& variant = *waiting_.front();
            waiting_.pop_front();
            try {
                start(variant);
            } catch (const std::runtime_error& error) {
                variant.error = error.what();
                progress_.ended(variant.name + ": failed");
            }
        }
    }

    /// The old results go before the new fingerprint comes, so that no kill can leave the two together.
    void start_over(const Variant& variant) const {
        storage::make_folder(folder_of(variant));
        storage::Manifest earlier(folder_of(variant));
        if (!earlier.try_lock()) {
            throw RunError(fmt::format("Another run is using {}.", folder_of(variant).string()));
        }
        earlier.remove_files();
        storage::make_folder(variant.input_file(options_->out).parent_path());
        storage::replace_file(variant.input_file(options_->out), variant.input_text());
    }

    void start(Variant& variant) {
        if (!is_current(variant)) {
            start_over(variant);
        }
        std::vector<std::string> command{executable_, "run", absolute(variant.input_file(options_->out))};
        command.insert(command.end(), {"--out", absolute(folder_of(variant)), "--resume", "--quiet"});
        if (options_->allows_gaps) {
            command.emplace_back("--allow-gaps");
        }
        if (variant.ranks > 1) {
            command.insert(command.end(), {"--ranks", std::to_string(variant.ranks)});
        }
        for (const std::filesystem::path& path : options_->plugin_paths) {
            command.insert(command.end(), {"--plugin-path", absolute(path)});
        }
        const std::filesystem::path log = log_of(variant);
        storage::make_folder(log.parent_path());
        jobs_.emplace_back(variant, command, fileno(report::owned(std::fopen(log.c_str(), "we"), log.c_str()).get()),
                           environment_);
        busy_ += variant.ranks;
    }

    void stop(int signal) {
        stopped_by_ = signal;
        waiting_.clear();
        for (const Job& job : jobs_) {
            job.process.send(signal);
        }
    }

    bool has_ended(Job& job) {
        const std::optional<int> code = job.process.poll();
        if (!code) {
            return false;
        }
        Variant& variant = *job.variant;
        busy_ -= variant.ranks;
        const report::Summary summary = report::read_summary(folder_of(variant));
        std::string status = summary.status == "finished" ? "finished" : "interrupted";
        // A run that has lost its folder fails, whatever the summary there now says.
        if ((summary.status != "finished" || *code == exit_status::failed) && stopped_by_ == 0) {
            status = "failed";
            const std::string log(trimmed(report::read_text(log_of(variant))));
            // A refusal leaves the summary of the sitting before.
            const bool is_recorded = !summary.error.empty() && *code != exit_status::bad_input;
            variant.error = is_recorded    ? summary.error
                            : *code > 128  ? fmt::format("Signal {} ended the run.", *code - 128)
                            : !log.empty() ? report::shortened(log, 1000)
                                           : fmt::format("The run ended with status {}.", *code);
        }
        progress_.ended(
            fmt::format("{}: {} after {}", variant.name, status, report::duration_text(job.watch.seconds())));
        return true;
    }

    [[nodiscard]] std::string state_of_jobs() const {
        std::vector<std::string> states;
        for (const Job& job : jobs_) {
            const report::Table last = report::read_last_row(folder_of(*job.variant) / "diagnostics.csv");
            const bool begun = last.rows() > 0 && last.find("time") != nullptr && job.variant->end_time > 0;
            states.push_back(fmt::format("{} {:.0f}%", report::shortened(job.variant->name, 26),
                                         begun ? 100 * last.find("time")->back() / job.variant->end_time : 0));
        }
        return joined(states);
    }

    const StudyOptions* options_;
    const storage::Manifest* manifest_;
    std::vector<std::string> environment_;
    std::filesystem::path executable_ = std::filesystem::read_symlink("/proc/self/exe");
    int slots_;
    int busy_ = 0;
    int stopped_by_ = 0;
    Signals signals_;
    Progress progress_;
    std::deque<Variant*> waiting_;
    std::list<Job> jobs_;
};

} // namespace

int run_variants(const std::vector<Variant*>& variants, const StudyOptions& options, const storage::Manifest& manifest,
                 const std::vector<std::string>& environment) {
    return Runner(variants, options, manifest, environment).run();
}

} // namespace meniscus::study
