/// From the words on the command line to a command and its arguments.
#pragma once

#include "command/command.hpp"

namespace meniscus {

struct CommandLine {
    Command command;
    Arguments arguments;
    /// The text that `--help` or `--version` asks for, in which case no command is to run.
    std::string answer;
};

/// Throws InputError.
[[nodiscard]] CommandLine parse_command_line(const std::vector<std::string>& words);

} // namespace meniscus
