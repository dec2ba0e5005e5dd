/// `--ranks`: starting this program under mpirun.
#pragma once

#include "command/command.hpp"

namespace meniscus {

[[nodiscard]] Option ranks_option();

/// If `--ranks` asks for more ranks than this one, runs the command on them, through no shell, and returns its status.
/// Throws InputError if the job that is running is not the one that the user has asked for.
///
/// mpirun answers SIGTERM and SIGINT by killing the ranks within a second, too soon for a large checkpoint. So this
/// process stays between it and the user, and passes signals to the first rank as bytes of its standard input.
[[nodiscard]] std::optional<int> launch_if_asked(const Invocation& invocation);

} // namespace meniscus
