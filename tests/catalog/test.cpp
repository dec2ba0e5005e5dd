#include "catalog/catalog.hpp"
#include "catalog/installation.hpp"

#include <doctest/doctest.h>

#include <dlfcn.h>

#include <cstdlib>
#include <fstream>

using namespace meniscus;
namespace fs = std::filesystem;

namespace {

const fs::path libraries = LIBRARY_FOLDER;

/// An empty folder beside the libraries.
fs::path new_folder(const std::string& name) {
    fs::path folder = libraries.parent_path() / "scratch" / name;
    fs::remove_all(folder);
    fs::create_directories(folder);
    return folder;
}

void check_refused(const Catalog& catalog, const std::string& name, const std::vector<std::string>& phrases) {
    std::string message;
    try {
        static_cast<void>(catalog.get(name, "testing"));
    } catch (const InputError& error) {
        message = error.what();
    }
    for (const std::string& phrase : phrases) {
        CHECK_MESSAGE(message.find(phrase) != std::string::npos, message);
    }
}

} // namespace

TEST_CASE("a library is loaded only when it is asked for, so broken ones beside it do no harm") {
    const fs::path folder = new_folder("lazy");
    fs::copy(libraries, folder);
    const auto is_loaded = [&](const char* file) {
        return dlopen((folder / file).c_str(), RTLD_LAZY | RTLD_NOLOAD) != nullptr;
    };
    const Catalog catalog({folder});
    CHECK_FALSE(is_loaded("sound.so"));
    const auto plugin = catalog.get("sound");
    CHECK(plugin->facts.role == "testing");
    CHECK(plugin->path == folder / "sound.so");
    CHECK(is_loaded("sound.so"));
    CHECK_FALSE(is_loaded("other-abi.so"));
    CHECK(catalog.problems().size() == 4);
    CHECK(std::ranges::count(catalog.all(), plugin) == 1);
}

TEST_CASE("a faulty library gives its path and the cause") {
    const fs::path folder = new_folder("faults");
    fs::copy(libraries, folder);
    std::ofstream(folder / "text.so") << std::string(200, 'x');
    fs::copy(folder / "sound.so", folder / "renamed.so");
    fs::copy(folder / "sound.so", folder / "cut.so");
    fs::resize_file(folder / "cut.so", 5000);
    fs::create_symlink(folder / "nothing", folder / "dangling.so");

    const Catalog catalog({folder});
    for (const auto& [name, cause] :
         std::vector<std::pair<std::string, std::string>>{{"no-plugin", "no Meniscus plugin"},
                                                          {"other-abi", "ABI version 999"},
                                                          {"no-entry", "lacks the symbol 'meniscus_plugin'"},
                                                          {"unresolved", "undefined symbol: defined_nowhere"},
                                                          {"text", "not a shared library"},
                                                          {"renamed", "must be named sound.so"},
                                                          {"cut", "cut short"},
                                                          {"dangling", "cannot be read"}}) {
        check_refused(catalog, name, {(folder / (name + ".so")).string(), cause});
    }
    // The system loader's own words follow at once, without Boost's around them.
    check_refused(catalog, "unresolved",
                  {"it cannot be loaded: " + (folder / "unresolved.so").string() + ": undefined"});
}

TEST_CASE("a faulty description gives the path and the cause") {
    for (const auto& [fault, cause] : std::vector<std::pair<std::string, std::string>>{{"throws", "out of ideas"},
                                                                                       {"no role", "no role"},
                                                                                       {"twice", "'rate' twice"},
                                                                                       {"reserved", "'every'"},
                                                                                       {"reach", "negative reach"},
                                                                                       {"saved", "only a scalar"}}) {
        setenv("DESCRIPTION_FAULT", fault.c_str(), 1);
        check_refused(Catalog({libraries}), "sound", {(libraries / "sound.so").string(), cause});
    }
    unsetenv("DESCRIPTION_FAULT");
}

TEST_CASE("one file reached twice is no clash, but two files of one name are") {
    const fs::path links = new_folder("links");
    fs::create_symlink(libraries / "sound.so", links / "sound.so");
    CHECK(Catalog({libraries, libraries / ".", links}).get("sound")->name == "sound");

    const fs::path copies = new_folder("copies");
    fs::copy(libraries / "sound.so", copies);
    check_refused(Catalog({libraries, copies}), "sound",
                  {(libraries / "sound.so").string(), (copies / "sound.so").string(), "repeats the name"});
}

TEST_CASE("a missing plugin gets a suggestion, or the reason why the build left it out") {
    const fs::path folder = new_folder("omitted");
    std::ofstream(folder / "solver.omitted") << "it needs a library\n";
    const Catalog catalog({libraries, folder});
    check_refused(catalog, "sond", {"no plugin named 'sond'. Did you mean 'sound'?", "testing plugins: sound"});
    check_refused(catalog, "../libraries/sound", {"no plugin named"});
    check_refused(catalog, "solver", {"not in this build: it needs a library"});
}

TEST_CASE("the environment adds folders, which unlike those of the command line need not exist") {
    CHECK_THROWS_AS(Catalog({libraries / "absent"}), InputError);
    setenv("MENISCUS_PLUGIN_PATH", ((libraries / "absent").string() + "::" + libraries.string()).c_str(), 1);
    CHECK(Catalog().get("sound")->name == "sound");
    unsetenv("MENISCUS_PLUGIN_PATH");
    check_refused(Catalog(), "sound", {"no plugin named"});
    CHECK(fs::is_directory(shipped_pipelines()));
}
