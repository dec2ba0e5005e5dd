#include "catalog/loader.hpp"

#include <meniscus/plugin.hpp>

#include <boost/dll/shared_library.hpp>
#include <fmt/format.h>

#include <dlfcn.h>
#include <elf.h>

#include <cstring>
#include <fstream>
#include <set>

namespace meniscus {
namespace {

using Library = boost::dll::shared_library;

/// The system's loader maps a file without checking its length, so one that was cut short would end the process.
void check_complete(const std::filesystem::path& path) {
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        throw InputError("it cannot be read");
    }
    std::array<char, sizeof(Elf64_Ehdr)> bytes{};
    file.read(bytes.data(), bytes.size());
    if (!file || std::memcmp(bytes.data(), ELFMAG, SELFMAG) != 0) {
        throw InputError("it is not a shared library");
    }
    Elf64_Ehdr header{};
    std::memcpy(&header, bytes.data(), sizeof header);
    const std::uintmax_t length = header.e_shoff + std::uintmax_t{header.e_shnum} * header.e_shentsize;
    if (header.e_ident[EI_CLASS] == ELFCLASS64 && std::filesystem::file_size(path) < length) {
        throw InputError("the file is cut short");
    }
}

/// Binds all symbols now, so that a missing one shows before the run. The code stays mapped after the last handle is
/// gone, because an exception or an exit handler of the plugin may outlive every object made from it.
std::shared_ptr<Library> open_library(const std::filesystem::path& path) {
    namespace mode = boost::dll::load_mode;
    try {
        return std::make_shared<Library>(path,
                                         mode::rtld_now | mode::rtld_local | static_cast<mode::type>(RTLD_NODELETE));
    } catch (const std::system_error& error) {
        // Boost wraps the loader's own words in "... (dlerror system message: WORDS): ...".
        constexpr std::string_view mark = "(dlerror system message: ";
        std::string cause = error.what();
        if (const std::size_t start = cause.find(mark); start != std::string::npos) {
            cause = cause.substr(0, cause.rfind(')')).substr(start + mark.size());
        }
        throw InputError("it cannot be loaded: " + cause);
    }
}

const PluginEntry& find_entry(const Library& library) {
    if (!library.has("meniscus_abi_version")) {
        throw InputError("it is no Meniscus plugin: it lacks the symbol 'meniscus_abi_version', which "
                         "MENISCUS_PLUGIN defines");
    }
    if (const int version = library.get<int()>("meniscus_abi_version")(); version != abi_version) {
        throw InputError(fmt::format("it was built for ABI version {}, and this Meniscus has version {}; rebuild it",
                                     version, abi_version));
    }
    if (!library.has("meniscus_plugin")) {
        throw InputError("it lacks the symbol 'meniscus_plugin', which MENISCUS_PLUGIN defines");
    }
    const PluginEntry* entry = library.get<const PluginEntry*()>("meniscus_plugin")();
    if (entry == nullptr || entry->name == nullptr || entry->describe == nullptr || entry->create == nullptr) {
        throw InputError("its 'meniscus_plugin' gives an incomplete entry");
    }
    return *entry;
}

void check_description(const Description::Facts& facts) {
    if (facts.role.empty()) {
        throw InputError("its description gives no role");
    }
    std::set<std::string> names;
    for (const Parameter& parameter : facts.parameters) {
        if (parameter.name == "plugin" || parameter.name == "every" || parameter.name == "after") {
            throw InputError(fmt::format("its parameter '{}' has a name that every stage uses", parameter.name));
        }
        if (!names.insert(parameter.name).second) {
            throw InputError(fmt::format("it declares the parameter '{}' twice", parameter.name));
        }
    }
    for (const Port& port : facts.ports) {
        if (port.reach < 0) {
            throw InputError(fmt::format("it declares a negative reach for '{}'", port.field));
        }
        if (port.kind == FieldKind::band && port.reach > BandField::halo) {
            throw InputError(
                fmt::format("it declares a reach over {} for the band field '{}'", BandField::halo, port.field));
        }
        if (port.centered && port.kind != FieldKind::vector) {
            throw InputError(fmt::format("it marks '{}' as saved at centres, which is for a vector field", port.field));
        }
        if (port.output && !port.centered && port.kind != FieldKind::scalar && port.kind != FieldKind::band) {
            throw InputError(
                fmt::format("it marks '{}' as saved, which only a scalar field or a band field can be", port.field));
        }
    }
}

Plugin load(const std::filesystem::path& path) {
    check_complete(path);
    const std::shared_ptr<Library> library = open_library(path);
    const PluginEntry& entry = find_entry(*library);
    if (path.stem() != entry.name) {
        throw InputError(fmt::format("it holds a plugin named '{0}', whose file must be named {0}.so", entry.name));
    }
    Description description;
    entry.describe(description);
    check_description(description.facts());
    return {entry.name, path, description.facts(), entry.create, library};
}

} // namespace

Plugin refined(Plugin plugin, const ParameterValues& parameters) {
    Description description(plugin.facts);
    try {
        plugin.facts.refinement(description, parameters);
    } catch (const std::exception& error) {
        throw InputError(error.what());
    }
    try {
        check_description(description.facts());
    } catch (const InputError& error) {
        throw InputError(fmt::format("the plugin '{}' is unusable here: {}.", plugin.name, error.what()));
    }
    plugin.facts = description.facts();
    return plugin;
}

Plugin load_plugin(const std::filesystem::path& path) {
    try {
        return load(path);
    } catch (const std::exception& error) {
        throw InputError(fmt::format("{}: {}", path.string(), error.what()));
    } catch (...) {
        throw InputError(fmt::format("{}: its description threw something that is no std::exception", path.string()));
    }
}

} // namespace meniscus
