#include "run/memory.hpp"

#include <meniscus/error.hpp>
#include <storage/together.hpp>

#include <fmt/format.h>
#include <mpi.h>
#include <sys/resource.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <limits>
#include <optional>

namespace meniscus {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

/// The bytes in a line like "MemAvailable: 123 kB".
std::optional<double> kernel_figure(const char* path, std::string_view label) {
    std::ifstream file(path);
    for (std::string word; file >> word;) {
        if (double kilobytes = 0; word == label && file >> kilobytes) {
            return 1024 * kilobytes;
        }
    }
    return std::nullopt;
}

/// The least limit in the files of this name from a control group up to the root. A file may also say "max".
double least_group_limit(const std::filesystem::path& root, std::filesystem::path group, const char* name) {
    double least = unlimited;
    for (;; group = group.parent_path()) {
        if (double limit = 0; std::ifstream(root / group.relative_path() / name) >> limit) {
            least = std::min(least, limit);
        }
        if (!group.has_relative_path()) {
            return least;
        }
    }
}

/// Containers and batch systems set it, in the second version of control groups or in the first.
double group_limit() {
    double least = unlimited;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        const std::string group = line.substr(line.find(':', line.find(':') + 1) + 1);
        if (line.starts_with("0::")) {
            least = std::min(least, least_group_limit("/sys/fs/cgroup", group, "memory.max"));
        } else if (line.find(":memory:") != std::string::npos) {
            least = std::min(least, least_group_limit("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
        }
    }
    return least;
}

double process_limit() {
    double least = unlimited;
    for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
        if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
            least = std::min(least, static_cast<double>(limit.rlim_cur));
        }
    }
    return least;
}

int ranks_on_node(const Ranks& ranks) {
    int count = 1;
    if (ranks.count() > 1) {
        MPI_Comm node = MPI_COMM_NULL;
        MPI_Comm_split_type(MPI_Comm_f2c(ranks.communicator()), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
        MPI_Comm_size(node, &count);
        MPI_Comm_free(&node);
    }
    return count;
}

void require(double needed, std::string_view where, double limit, std::string_view what) {
    if (needed > limit) {
        throw InputError(fmt::format("grid.cells: the run needs about {} of memory {}, but {} {}. Use fewer cells, or "
                                     "more nodes.",
                                     format_bytes(needed), where, what, format_bytes(limit)));
    }
}

} // namespace

void require_memory(double bytes, const Ranks& ranks) {
    const double for_rank = bytes / ranks.count();
    const double for_node = for_rank * ranks_on_node(ranks);
    storage::together(ranks, [&] {
        require(for_rank, "in each process", process_limit(), "its limit (ulimit) is");
        require(for_node, "on this machine", group_limit(), "its container or job is limited to");
        require(for_node, "on this machine", kernel_figure("/proc/meminfo", "MemAvailable:").value_or(unlimited),
                "the memory available is");
    });
}

double peak_memory() {
    return kernel_figure("/proc/self/status", "VmHWM:").value_or(0);
}

std::string format_bytes(double bytes) {
    constexpr std::array units{"kB", "MB", "GB", "TB", "PB"};
    std::size_t unit = 0;
    for (bytes /= 1000; bytes >= 999.5 && unit + 1 < units.size(); bytes /= 1000) {
        ++unit;
    }
    return fmt::format("{:.3g} {}", bytes, units[unit]);
}

} // namespace meniscus
