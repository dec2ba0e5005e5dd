/// What a command is, and what it gets.
#pragma once

#include "input/pipeline.hpp"
#include "run/faults.hpp"

namespace meniscus {

struct Option {
    std::string name;
    /// What stands for its value in the help, like "DIR"; empty for a switch.
    std::string value;
    std::string help;
    bool repeats = false;
};

/// A command line, parsed.
struct Arguments {
    /// As they were typed, without the program's name.
    std::vector<std::string> words;
    /// The first word that is no option; empty if there is none.
    std::string operand;
    /// All such words.
    std::vector<std::string> operands;
    std::map<std::string, std::vector<std::string>> options;

    [[nodiscard]] bool has(const std::string& option) const { return options.contains(option); }
    [[nodiscard]] std::vector<std::string> values(const std::string& option) const;
    [[nodiscard]] std::string value(const std::string& option, const std::string& otherwise = {}) const;
    /// Throws InputError unless the value is a whole number above 0.
    [[nodiscard]] int count(const std::string& option, int otherwise) const;
    [[nodiscard]] std::vector<std::filesystem::path> plugin_paths() const;
};

struct Invocation {
    const Arguments& arguments;
    const Catalog& catalog;
    const Ranks& ranks;
    const Faults& faults;

    /// The operand's pipeline, with the overrides of `--set`.
    [[nodiscard]] Pipeline pipeline() const;
    /// Writes to standard output, from the first rank alone.
    void print(const std::string& text) const;
    void warn(const std::string& message) const;
};

struct Command {
    std::string name;
    /// Like "FILE", or "[NAME]" if it may be left out, or "[FILE...]" for any number; empty if the command takes none.
    std::string operand;
    std::string summary;
    std::vector<Option> options;
    /// Returns the exit status, or throws.
    int (*action)(const Invocation&) = nullptr;
};

/// `--set`, for the commands that read a pipeline.
[[nodiscard]] Option set_option();

} // namespace meniscus
