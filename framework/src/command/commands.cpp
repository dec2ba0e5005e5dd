#include "command/commands.hpp"

namespace meniscus {

std::vector<Command> all_commands() {
    return {
        run_command(),   check_command(),  graph_command(),      plugins_command(),
        study_command(), report_command(), new_plugin_command(), benchmark_command(),
    };
}

} // namespace meniscus
