#include <native/host.hpp>

#include <meniscus/plugin.hpp>

#include <dlfcn.h>

#include <filesystem>

namespace meniscus {
namespace {

/// In an installed tree or a build folder, from this library's place in lib/meniscus/plugins.
std::filesystem::path native_module() {
    Dl_info self{};
    dladdr(reinterpret_cast<void*>(&native_module), &self);
    const std::filesystem::path root = std::filesystem::canonical(self.dli_fname).parent_path() / "../../..";
    for (const char* folder : {"lib/python3/dist-packages", "python"}) {
        if (const auto file = root / folder / "meniscus" / MENISCUS_PYTHON_MODULE; exists(file)) {
            return canonical(file);
        }
    }
    throw InputError("the installation lacks the Python module meniscus/" MENISCUS_PYTHON_MODULE ".");
}

/// NumPy's modules need Python's symbols to be global, which a plugin's own libraries are not. Under pytest, the
/// program has them already. Python cannot be unloaded, so the handles are never closed.
const python::Host& host() {
    if (dlsym(RTLD_DEFAULT, "Py_IsInitialized") == nullptr &&
        dlopen(MENISCUS_PYTHON_LIBRARY, RTLD_NOW | RTLD_GLOBAL) == nullptr) {
        throw InputError(std::string("a script needs Python's library (on Debian, libpython3-dev): ") + dlerror());
    }
    const std::filesystem::path file = native_module();
    void* const module = dlopen(file.c_str(), RTLD_NOW);
    void* const entry = module != nullptr ? dlsym(module, "meniscus_python_host") : nullptr;
    if (entry == nullptr) {
        throw InputError(std::string("the Python module cannot be loaded: ") + dlerror());
    }
    return *reinterpret_cast<decltype(&meniscus_python_host)>(entry)(file.parent_path().parent_path().c_str());
}

/// It only leads to the script, which describes and makes the stage.
void describe(Description& d) {
    d.role("script").summary("A stage that is written in Python.").version(MENISCUS_PLUGIN_VERSION);
    d.parameter<InputFile>("script", "The file that defines the stage, and its other parameters. It is run as code.")
        .as_text();
    d.refined_by([](Description& more, const ParameterValues& values) {
        host().describe(more, std::get<InputFile>(values.at("script")));
    });
}

Stage* create(const Setup& setup) {
    return host().create(setup, setup.parameter<InputFile>("script"));
}

} // namespace
} // namespace meniscus

extern "C" [[gnu::visibility("default")]] int meniscus_abi_version() {
    return meniscus::abi_version;
}

extern "C" [[gnu::visibility("default")]] const meniscus::PluginEntry* meniscus_plugin() {
    static constexpr meniscus::PluginEntry entry{"python", meniscus::describe, meniscus::create};
    return &entry;
}
