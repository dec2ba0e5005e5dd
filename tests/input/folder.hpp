/// What the tests of input share: a folder of files, and a valid pipeline to vary.
#pragma once

#include "contains.hpp"
#include "input/pipeline.hpp"
#include "scratch_folder.hpp"

#include <meniscus/error.hpp>

#include <doctest/doctest.h>

namespace meniscus::testing {

using Overrides = std::vector<std::string>;

inline constexpr const char* bubble = R"(format: 1
parameters: {n: 8, R: 0.25}
grid:
  size: [1, 2]
  cells: [n, 2 * n]
boundaries: {x: slip, y: no-slip}
fluids:
  ambient: {density: 1000, viscosity: 10}
  droplet: {density: 100, viscosity: 1}
  surface_tension: 24.5
droplets:
  - sphere: {center: [0.5, 0.5], radius: R}
time: {end: 3}
stages:
  advection: weno5
  correction: {plugin: icls, speed: curvature, every: 10, after: [advection]}
)";

class Folder : public ScratchFolder {
public:
    /// Saves the bytes as drop.yaml, and reads that.
    [[nodiscard]] Pipeline load(const std::string& bytes, const Overrides& overrides = {}) const {
        write("drop.yaml", bytes);
        return load_pipeline(path() / "drop.yaml", overrides, catalog_);
    }

    /// The message with which `load` refuses, without the folder's path.
    [[nodiscard]] std::string refusal(const std::string& bytes, const Overrides& overrides = {}) const {
        try {
            return "accepted as\n" + load(bytes, overrides).resolved;
        } catch (const InputError& error) {
            std::string message = error.what();
            const std::string prefix = path() / "";
            for (auto at = message.find(prefix); at != std::string::npos; at = message.find(prefix)) {
                message.erase(at, prefix.size());
            }
            return message;
        }
    }

private:
    Catalog catalog_;
};

inline void check_holds(const std::string& text, const std::string& part) {
    INFO("expected: ", part, "\n  within: ", text);
    CHECK(contains(text, part));
}

/// The text with the first `from` changed to `to`.
inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    return text.replace(text.find(from), from.size(), to);
}

inline std::string repeated(const std::string& text, int times) {
    std::string result;
    for (int i = 0; i < times; ++i) {
        result += text;
    }
    return result;
}

inline const Sphere& sphere(const Pipeline& pipeline, std::size_t droplet) {
    return std::get<Sphere>(pipeline.droplets.at(droplet).shape);
}

} // namespace meniscus::testing
