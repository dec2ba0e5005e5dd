#include "run/progress.hpp"

#include "run/signals.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <utility>

namespace meniscus {
namespace {

/// A log that has gone, or is on a full disk, is no reason to end a run, so failures are ignored.
void print(std::FILE* stream, const std::string& text) {
    std::fputs(text.c_str(), stream);
    std::fflush(stream);
}

double fraction_done(const Simulation& simulation) {
    const Pipeline& pipeline = simulation.pipeline();
    const double of_time = pipeline.problem.end_time > 0 ? simulation.time() / pipeline.problem.end_time : 1;
    const double of_steps = pipeline.max_steps.value_or(0) > 0
                                ? static_cast<double>(simulation.steps()) / static_cast<double>(*pipeline.max_steps)
                                : 0;
    return std::min(std::max(of_time, of_steps), 1.0);
}

/// The bar takes the room that the text leaves. The last columns stay free, or the echo of Ctrl-C would wrap the line.
std::string with_bar(const std::string& text, double fraction, int columns) {
    constexpr int usual_text = 78;
    const int width = std::min(columns - 6 - usual_text, 40);
    std::string line;
    if (width >= 5) {
        const auto filled = static_cast<std::size_t>(fraction * width);
        line = fmt::format("[{:.<{}}] ", std::string(filled, '#'), width);
    }
    return (line + text).substr(0, static_cast<std::size_t>(std::max(columns - 3, 1)));
}

} // namespace

int terminal_columns() {
    const char* kind = std::getenv("TERM");
    if (isatty(STDOUT_FILENO) == 0 || (kind != nullptr && std::string_view(kind) == "dumb")) {
        return 0;
    }
    winsize size{};
    return ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string format_seconds(double seconds) {
    const auto whole = std::llround(std::min(seconds, 1e15));
    if (whole < 60) {
        return fmt::format("{:.{}f} s", seconds, whole < 10 ? 1 : 0);
    }
    return whole < 3600 ? fmt::format("{} min {:02} s", whole / 60, whole % 60)
                        : fmt::format("{} h {:02} min", whole / 3600, whole / 60 % 60);
}

Progress::Progress(const Ranks& ranks, bool quiet)
    : ranks_(ranks), silent_(quiet || !ranks.is_root()), terminal_(columns() > 0) {}

int Progress::columns() const {
    // mpirun gives its ranks a terminal even when it writes to a log itself.
    const bool under_mpirun = ranks_.count() > 1 || std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
    return under_mpirun ? launcher_columns().value_or(0) : terminal_columns();
}

void Progress::clear() {
    if (std::exchange(bar_shown_, false)) {
        print(stdout, "\r\033[K");
    }
}

void Progress::say(const std::string& line) {
    if (!silent_) {
        clear();
        print(stdout, line + '\n');
    }
}

void Progress::warn(const std::string& message) {
    if (ranks_.is_root()) {
        clear();
        print(stderr, "warning: " + message + '\n');
    }
}

std::string Progress::time_left(const Mark& now) {
    const Mark since = recent_[0];
    if (now.seconds - recent_[1].seconds > std::max(2.0, 0.1 * (now.seconds - first_seconds_))) {
        recent_ = {recent_[1], now};
    }
    const double pace = (now.seconds - since.seconds) / (now.fraction - since.fraction);
    return format_seconds(pace * (1 - now.fraction));
}

void Progress::update(const Simulation& simulation, double seconds) {
    if (silent_) {
        return;
    }
    const Mark now{seconds, fraction_done(simulation)};
    if (!shown_) {
        shown_ = now;
        recent_ = {now, now};
        first_seconds_ = seconds;
        return;
    }
    // A log gets a line for each tenth of the run, but at most one a second, and at least one in five minutes.
    const double waited = seconds - shown_->seconds;
    const bool next_tenth = std::floor(10 * now.fraction) > std::floor(10 * shown_->fraction);
    const bool first_line = shown_->seconds == first_seconds_;
    const bool due = terminal_ ? waited > 0.1 : waited > (next_tenth ? 1 : (first_line ? 5 : 300));
    if (!due) {
        return;
    }
    shown_ = now;

    const TimeStep::Limit& step = simulation.last_step();
    const std::string text =
        fmt::format("{:3.0f}%  {} left  t = {:<7.4g} dt = {:.2g} ({})  step {}", std::floor(100 * now.fraction),
                    time_left(now), simulation.time(), step.dt, step.name, simulation.steps());
    print(stdout, terminal_ ? '\r' + with_bar(text, now.fraction, columns()) + "\033[K" : text + '\n');
    bar_shown_ = terminal_;
}

} // namespace meniscus
