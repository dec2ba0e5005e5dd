#include "command/command_line.hpp"

#include <malloc.h>

#include <csignal>
#include <cstdio>
#include <cstdlib>

namespace meniscus {
namespace {

int execute(const std::vector<std::string>& words) {
    const Ranks ranks = Ranks::world();
    const Faults faults(ranks);
    // The catalog outlives any exception, whose code may lie in a plugin's library.
    std::optional<Catalog> catalog;
    try {
        const CommandLine line = parse_command_line(words);
        catalog.emplace(line.arguments.plugin_paths());
        const Invocation invocation{line.arguments, *catalog, ranks, faults};
        if (!line.answer.empty()) {
            invocation.print(line.answer);
            return exit_status::done;
        }
        return line.command.action(invocation);
    } catch (...) {
        return faults.settle(Fault::current());
    }
}

} // namespace
} // namespace meniscus

int main(int argc, char** argv) {
    // A file that outgrows its limit is then an error like a full disk, which has a message.
    std::signal(SIGXFSZ, SIG_IGN);
#if defined(__GLIBC__)
    // Patches come and go as droplets move. Memory that went back to the system would cost page faults each time.
    mallopt(M_MMAP_THRESHOLD, 4 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
    const int status = meniscus::execute({argv + 1, argv + argc});
    if (status == meniscus::exit_status::failed) {
        // Ending MPI makes HDF5 close its files, and it crashes on one that it has failed to write.
        std::fflush(nullptr);
        std::_Exit(status);
    }
    return status;
}
