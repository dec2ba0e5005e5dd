#include "command/command.hpp"

#include "input/pipeline.hpp"
#include "run/earlier_run.hpp"

#include <fmt/format.h>

#include <charconv>

namespace meniscus {

std::vector<std::string> Arguments::values(const std::string& option) const {
    return has(option) ? options.at(option) : std::vector<std::string>{};
}

std::string Arguments::value(const std::string& option, const std::string& otherwise) const {
    return has(option) ? options.at(option).back() : otherwise;
}

int Arguments::count(const std::string& option, int otherwise) const {
    if (!has(option)) {
        return otherwise;
    }
    const std::string text = value(option);
    int number = 0;
    if (std::from_chars(text.data(), text.data() + text.size(), number).ptr != text.data() + text.size() ||
        number < 1) {
        throw InputError(fmt::format("--{} takes a whole number above 0, not '{}'.", option, text));
    }
    return number;
}

std::vector<std::filesystem::path> Arguments::plugin_paths() const {
    const std::vector<std::string> folders = values("plugin-path");
    return {folders.begin(), folders.end()};
}

Pipeline Invocation::pipeline() const {
    return load_pipeline(arguments.operand, arguments.values("set"), catalog, run_finder(catalog, ranks));
}

void Invocation::print(const std::string& text) const {
    if (ranks.is_root() && (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0)) {
        throw RunError("cannot write to standard output: " + std::generic_category().message(errno));
    }
}

void Invocation::warn(const std::string& message) const {
    if (ranks.is_root()) {
        fmt::print(stderr, "warning: {}\n", message);
    }
}

Option set_option() {
    return {"set", "KEY=VALUE", "Override a key, like time.end=2. VALUE is YAML. May be repeated.", true};
}

} // namespace meniscus
