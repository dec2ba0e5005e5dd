#include "sandbox.hpp"

#include "catalog/catalog.hpp"
#include "catalog/installation.hpp"
#include "catalog/loader.hpp"
#include "input/files.hpp"

#include <meniscus/boundary_services.hpp>
#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <map>

namespace meniscus {
namespace {

namespace fs = std::filesystem;

std::map<fs::path, std::string>& files() {
    static std::map<fs::path, std::string> contents;
    return contents;
}

/// A plugin with a parameter of every type.
std::shared_ptr<const Plugin> make_plugin(const std::string& name) {
    Description d;
    d.parameter<bool>("flag", true, "");
    d.parameter<int>("count", 2, "").at_least(1).at_most(9);
    d.parameter<double>("size", 1.0, "").above(0);
    d.parameter<std::string>("text", "", "");
    d.choice("mode", {"fast", "off"}, "");
    d.parameter<Vector>("force", Vector{}, "");
    d.parameter<Expression>("factor", Expression(), "");
    d.parameter<std::vector<Expression>>("velocity", {}, "");
    d.parameter<std::vector<double>>("sizes", {}, "").above(0);
    d.parameter<InputFile>("file", {}, "");
    if (name == "torus") {
        d.parameter<double>("radius", "");
        d.offers(services::shape);
    }
    if (name == "walls") {
        d.offers(services::wetting);
        d.offers(services::wall_law);
        d.offers(services::inlet);
        d.offers(services::outflow);
    }
    return std::make_shared<Plugin>(Plugin{name, {}, d.facts(), nullptr, nullptr});
}

} // namespace

std::vector<std::string> fuzz::mount(const std::uint8_t* data, std::size_t size,
                                     const std::vector<std::string>& names) {
    constexpr std::string_view cut = "\n====\n";
    const std::string input(data, data + size);
    files().clear();
    std::vector<std::string> rest;
    for (std::size_t start = 0; start <= size;) {
        const std::size_t end = std::min(input.find(cut, start), size);
        (files().size() < names.size() ? files()[names[files().size()]] : rest.emplace_back()) =
            input.substr(start, end - start);
        start = end + cut.size();
    }
    files()["shipped/methods/walls.yaml"] = "stages: {wetting: walls, wall_law: walls, inlet: walls, outflow: walls}";
    return rest;
}

void fuzz::require_same(const std::string& written, const std::string& read_back) {
    if (written != read_back) {
        fmt::print(stderr, "This:\n{}\nread back as:\n{}\n", written, read_back);
        std::abort();
    }
}

std::optional<fs::path> real_file(const fs::path& path) {
    return files().contains(path.lexically_normal()) ? std::optional(path.lexically_normal()) : std::nullopt;
}

std::string read_bytes(const fs::path& path) {
    if (const auto real = real_file(path)) {
        return files().at(*real);
    }
    throw InputError("no such file");
}

std::vector<std::string> shipped_names() {
    return {"quickstart", "methods/default"};
}

fs::path shipped_pipelines() {
    return "shipped";
}

// None of these plugins refines its description.
Plugin refined(Plugin plugin, const ParameterValues& /*parameters*/) {
    return plugin;
}

struct Catalog::Libraries {
    std::vector<std::shared_ptr<const Plugin>> plugins{make_plugin("one"), make_plugin("two"), make_plugin("torus"),
                                                       make_plugin("walls")};
};

Catalog::Catalog(const std::vector<fs::path>& /*folders*/) : libraries_(std::make_unique<Libraries>()) {}

Catalog::~Catalog() = default;

std::vector<std::shared_ptr<const Plugin>> Catalog::all() const {
    return libraries_->plugins;
}

bool Catalog::has(const std::string& name) const {
    return std::ranges::count(libraries_->plugins, name, &Plugin::name) > 0;
}

std::shared_ptr<const Plugin> Catalog::get(const std::string& name, const std::string& /*role_hint*/) const {
    const auto found = std::ranges::find(libraries_->plugins, name, &Plugin::name);
    if (found == libraries_->plugins.end()) {
        throw InputError("no such plugin");
    }
    return *found;
}

} // namespace meniscus
