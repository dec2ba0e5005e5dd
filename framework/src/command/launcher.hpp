/// `--ranks`: starting this program under mpirun.
#pragma once

#include <string>
#include <vector>

namespace meniscus {

/// Runs this program with these arguments on several ranks, through no shell, and returns its exit status.
///
/// mpirun answers SIGTERM and SIGINT by killing the ranks within a second, too soon for a large checkpoint. So this
/// process stays between it and the user, and passes signals to the first rank as bytes of its standard input.
[[nodiscard]] int launch_ranks(int count, const std::vector<std::string>& arguments);

} // namespace meniscus
