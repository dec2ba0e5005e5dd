/// The commands. Each is defined in the file of its name.
#pragma once

#include "command/command.hpp"

namespace meniscus {

[[nodiscard]] Command run_command();
[[nodiscard]] Command check_command();
[[nodiscard]] Command graph_command();
[[nodiscard]] Command plugins_command();
[[nodiscard]] Command study_command();
[[nodiscard]] Command report_command();
[[nodiscard]] Command new_plugin_command();
[[nodiscard]] Command benchmark_command();

/// In the order of the help.
[[nodiscard]] std::vector<Command> all_commands();

} // namespace meniscus
