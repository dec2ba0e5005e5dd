#include "command/command_line.hpp"

#include "catalog/installation.hpp"
#include "command/commands.hpp"
#include "text/suggest.hpp"
#include "text/text.hpp"

#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <fmt/format.h>

namespace meniscus {
namespace {

namespace po = boost::program_options;

std::vector<Option> with_common_options(std::vector<Option> options) {
    options.push_back({"plugin-path", "DIR", "Look for plugins in DIR too. May be repeated.", true});
    options.push_back({"help", "", "Show this help."});
    options.push_back({"version", "", "Show the version."});
    return options;
}

std::string options_help(const std::vector<Option>& options) {
    std::string text = "Options:\n";
    for (const Option& option : with_common_options(options)) {
        text += fmt::format("  --{:<18} {}\n", option.name + ' ' + option.value, option.help);
    }
    return text;
}

std::string general_help() {
    std::string text =
        "Meniscus simulates droplets and suspensions.\n\nUsage: meniscus COMMAND [OPTIONS]\n\nCommands:\n";
    for (const Command& command : all_commands()) {
        text += fmt::format("  {:<20} {}\n", command.name + ' ' + command.operand, command.summary);
    }
    return text + '\n' + options_help({}) + R"(
FILE is a path, or the name of a shipped file such as quickstart or cases/hysing-1.
'meniscus COMMAND --help' lists a command's own options.

Exit status: 0 done; 2 bad input, before anything is written; 3 the run failed; 4 a study had a
failed variant or missed an expectation; 128+N stopped by signal N, after a checkpoint.
)";
}

std::string help_of(const Command& command) {
    return fmt::format("Usage: meniscus {} {}{}[OPTIONS]\n\n{}\n\n{}", command.name, command.operand,
                       command.operand.empty() ? "" : " ", command.summary, options_help(command.options));
}

/// Abbreviations are not guessed, since a new option would break the scripts that use one.
std::vector<po::option> parse_words(const std::vector<std::string>& words, const std::vector<Option>& options) {
    po::options_description known;
    for (const Option& option : options) {
        const std::string name = option.name == "help" ? "help,h" : option.name;
        known.add_options()(name.c_str(), new po::untyped_value(option.value.empty()), "");
    }
    try {
        const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
        return po::command_line_parser(words).options(known).style(style).allow_unregistered().run().options;
    } catch (const po::error& error) {
        throw InputError(fmt::format("meniscus: {}.", error.what()));
    }
}

Command command_named(const std::string& name) {
    std::vector<std::string> names;
    for (const Command& command : all_commands()) {
        if (command.name == name) {
            return command;
        }
        names.push_back(command.name);
    }
    throw InputError(fmt::format("meniscus: no command named '{}'.{}\n  commands: {}", name, did_you_mean(name, names),
                                 joined(names)));
}

/// The first word that is neither an option nor the value of one; nothing if there is none.
std::optional<Command> find_command(const std::vector<std::string>& words) {
    for (const po::option& word : parse_words(words, with_common_options({}))) {
        if (word.position_key == 0) {
            return command_named(word.value.front());
        }
    }
    return std::nullopt;
}

void take_option(const po::option& word, const std::vector<Option>& options, Arguments& arguments) {
    const auto option = std::ranges::find(options, word.string_key, &Option::name);
    if (option == options.end()) {
        std::vector<std::string> names;
        std::ranges::transform(options, std::back_inserter(names), [](const Option& o) { return "--" + o.name; });
        const std::string& typed = word.original_tokens.empty() ? word.string_key : word.original_tokens.front();
        throw InputError(fmt::format("no option named '{}'.{}", typed, did_you_mean(typed, names)));
    }
    const std::string value = word.value.empty() ? "" : word.value.front();
    if (!option->value.empty() && value.empty()) {
        throw InputError(fmt::format("--{} needs a {}.", option->name, option->value));
    }
    if (!option->value.empty() && !option->repeats && arguments.has(option->name)) {
        throw InputError(fmt::format("--{} is given twice.", option->name));
    }
    arguments.options[option->name].push_back(value);
}

Arguments parse_arguments(const std::vector<std::string>& words, const Command& command) {
    const std::vector<Option> options = with_common_options(command.options);
    const std::vector<po::option> parts = parse_words(words, options);
    Arguments arguments{words, {}, {}, {}};
    try {
        for (const po::option& word : parts) {
            if (word.position_key < 0) {
                take_option(word, options, arguments);
            } else if (word.position_key > 0 &&
                       (command.operand.ends_with("...]") || (word.position_key == 1 && !command.operand.empty()))) {
                arguments.operands.push_back(word.value.front());
                arguments.operand = arguments.operands.front();
            } else if (word.position_key > 0) {
                throw InputError(fmt::format("'{}' is one word too many.", word.value.front()));
            }
        }
        const bool needs_operand = !command.operand.empty() && !command.operand.starts_with('[');
        if (needs_operand && arguments.operand.empty() && !arguments.has("help") && !arguments.has("version")) {
            throw InputError(fmt::format("{} is missing.", command.operand));
        }
    } catch (const InputError& error) {
        const std::string program = command.name.empty() ? "meniscus" : "meniscus " + command.name;
        throw InputError(fmt::format("{0}: {1}\n'{0} --help' lists the options.", program, error.what()));
    }
    return arguments;
}

} // namespace

CommandLine parse_command_line(const std::vector<std::string>& words) {
    const std::optional<Command> command = find_command(words);
    CommandLine line{command.value_or(Command{}), {}, {}};
    line.arguments = parse_arguments(words, line.command);
    if (line.arguments.has("help")) {
        line.answer = command ? help_of(*command) : general_help();
    } else if (line.arguments.has("version")) {
        line.answer = fmt::format("meniscus {}\n", program_version());
    } else if (!command) {
        throw InputError(general_help() + "\nmeniscus: a command is missing.");
    }
    return line;
}

} // namespace meniscus
