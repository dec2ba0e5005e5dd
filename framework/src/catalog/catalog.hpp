/// Finding and loading plugin libraries.
#pragma once

#include <meniscus/stage.hpp>

#include <algorithm>
#include <filesystem>
#include <memory>

namespace meniscus {

/// A loaded plugin. Whoever holds an object made from it holds the Plugin too.
struct Plugin {
    std::string name;
    std::filesystem::path path;
    Description::Facts facts;
    Stage* (*create)(const Setup&) = nullptr;
    std::shared_ptr<void> library;
    /// What whoever uses the plugin must be told, if anything: that it hides a shipped one.
    std::string warning = {};

    [[nodiscard]] bool offers(std::string_view service) const { return std::ranges::count(facts.offers, service) > 0; }
    [[nodiscard]] bool gathers(std::string_view service) const {
        return std::ranges::count(facts.gathers, service) > 0;
    }
};

/// The plugins on the search path. A library is loaded only when it is asked for.
class Catalog {
public:
    /// Searches `folders`, then MENISCUS_PLUGIN_PATH, then the shipped plugins, for files NAME.so. A user's file hides
    /// a shipped one of its name, so that a new release cannot break a user's pipelines. Throws InputError if one of
    /// `folders` cannot be read.
    explicit Catalog(const std::vector<std::filesystem::path>& folders = {});
    ~Catalog();

    /// Whether there is a library of this name, usable or not.
    [[nodiscard]] bool has(const std::string& name) const;

    /// Throws InputError, without a place in a file, if there is no such plugin or its library is unusable. The message
    /// suggests a near name and lists the plugins whose role is `role_hint`.
    [[nodiscard]] std::shared_ptr<const Plugin> get(const std::string& name, const std::string& role_hint = {}) const;

    /// Every usable plugin, by name. It loads them all, so it is for listings and error messages.
    [[nodiscard]] std::vector<std::shared_ptr<const Plugin>> all() const;

    /// For each library that `all` leaves out, its path and why.
    [[nodiscard]] std::vector<std::string> problems() const;

private:
    struct Libraries;
    std::unique_ptr<Libraries> libraries_;
};

} // namespace meniscus
