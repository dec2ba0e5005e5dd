#include "catalog/installation.hpp"
#include "command/commands.hpp"
#include "text/text.hpp"

#include <storage/files.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

namespace fs = std::filesystem;

/// What replaces each placeholder in the templates' text and file names.
using Substitutions = std::map<std::string, std::string>;

/// The word goes into file names, C++, CMake and YAML, and must mean nothing special in any of them.
void check_word(std::string_view what, const std::string& word) {
    const auto is_valid = [](char c) { return is_letter(c) || is_digit(c) || c == '-'; };
    if (word.empty() || word.size() > 64 || word[0] == '_' || !is_letter(word[0]) ||
        !std::ranges::all_of(word, is_valid)) {
        throw InputError(fmt::format("'{}' cannot be a plugin's {}: use a letter and then up to 63 letters, digits, "
                                     "'-' or '_'.",
                                     word, what));
    }
    if (std::ranges::count(split("on off yes no true false null", ' '), lower_case(word)) > 0) {
        throw InputError(fmt::format("'{}' cannot be a plugin's {}: it has a meaning in pipeline files.", word, what));
    }
}

void check_name_is_free(const std::string& name, const Catalog& catalog) {
    for (const auto& plugin : catalog.all()) {
        if (plugin->name == name) {
            throw InputError(fmt::format("there is a plugin named '{}' already: {}", name, plugin->path.string()));
        }
    }
    std::error_code error;
    if (fs::exists(name, error) && !(fs::is_directory(name, error) && fs::is_empty(name, error))) {
        throw InputError(fmt::format("'{}' exists already. Choose another name, or move it away.", name));
    }
}

/// In one pass, so that a name which holds a placeholder stays as it is.
std::string substituted(std::string_view text, const Substitutions& substitutions) {
    std::string result;
    while (!text.empty()) {
        const auto match =
            std::ranges::find_if(substitutions, [&](const auto& s) { return text.starts_with(s.first); });
        const bool found = match != substitutions.end();
        result += found ? std::string_view(match->second) : text.substr(0, 1);
        text.remove_prefix(found ? match->first.size() : 1);
    }
    return result;
}

void copy_templates(const fs::path& from, const fs::path& to, const Substitutions& substitutions) {
    for (const fs::directory_entry& file : fs::directory_iterator(from)) {
        storage::replace_file(
            to / substituted(file.path().filename().string(), substitutions),
            substituted(storage::File(file.path(), storage::File::Mode::read).read_all(), substitutions));
    }
}

int start_plugin(const Invocation& invocation) {
    if (!invocation.ranks.is_root()) {
        return exit_status::done;
    }
    const std::string& name = invocation.arguments.operand;
    const bool is_python = invocation.arguments.has("python");
    const std::string role = invocation.arguments.value("role", is_python ? "forcing" : "advection");
    check_word("name", name);
    check_word("role", role);
    check_name_is_free(name, invocation.catalog);

    const fs::path templates = shipped_data() / "templates" / "new-plugin";
    const bool has_template = fs::is_directory(templates / "roles" / role);
    std::string stem = name == "test" ? "test-plugin" : name;
    std::ranges::replace(stem, '-', '_');
    const Substitutions substitutions{{"my-plugin", name},
                                      {"my_plugin", stem},
                                      {"my-role", role},
                                      {"my-stage", has_template && !is_python ? role : "added"},
                                      {"meniscus-prefix", shipped_data().parent_path().parent_path().string()}};
    fs::create_directory(name);
    if (is_python) {
        copy_templates(templates / "python", name, substitutions);
        invocation.print(fmt::format(
            "Wrote a stage to ./{0}. Its code is {1}.py, which starts as a drag and a measurement. To run it:\n"
            "  cd {0}\n"
            "  meniscus run pipeline.yaml\n",
            name, stem));
        return exit_status::done;
    }
    copy_templates(templates / "common", name, substitutions);
    copy_templates(templates / "roles" / (has_template ? role : "measurement"), name, substitutions);

    if (!has_template) {
        invocation.warn(fmt::format("the role '{}' has no template of its own, so {}.cpp starts as a stage that only "
                                    "measures. 'meniscus plugins NAME' shows the ports of a shipped plugin.",
                                    role, stem));
    }
    invocation.print(fmt::format("Wrote a plugin to ./{0}. Its code is {1}.cpp. To build, test and run it:\n"
                                 "  cd {0}\n"
                                 "  cmake -B build && cmake --build build && ctest --test-dir build\n"
                                 "  meniscus run pipeline.yaml --plugin-path build/plugins\n",
                                 name, stem));
    return exit_status::done;
}

} // namespace

Command new_plugin_command() {
    return {"new-plugin",
            "NAME",
            "Start a plugin project in ./NAME: source, CMake, a test, a pipeline.",
            {{"role", "ROLE", "advection (the default), curvature, forcing, measurement, or any other."},
             {"python", "", "Start a stage in Python, which needs no build."}},
            start_plugin};
}

} // namespace meniscus
