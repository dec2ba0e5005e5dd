/// What the tests of input share: a folder of files, and a valid pipeline to vary.
#pragma once

#include "input/pipeline.hpp"

#include <meniscus/error.hpp>

#include <doctest/doctest.h>

#include <cstdlib>
#include <fstream>

namespace meniscus::test {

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

/// A temporary folder, removed with all that is in it.
class Folder {
public:
    Folder() : path_((std::filesystem::temp_directory_path() / "meniscus-input-XXXXXX").string()) {
        REQUIRE(mkdtemp(path_.data()) != nullptr);
    }
    Folder(const Folder&) = delete;
    Folder& operator=(const Folder&) = delete;
    ~Folder() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    [[nodiscard]] std::string path(const std::string& name) const { return path_ + "/" + name; }

    void write(const std::string& name, const std::string& bytes) const {
        std::filesystem::create_directories(std::filesystem::path(path(name)).parent_path());
        std::ofstream(path(name), std::ios::binary) << bytes;
    }

    /// Saves the bytes as drop.yaml, and reads that.
    [[nodiscard]] Pipeline load(const std::string& bytes, const Overrides& overrides = {}) const {
        write("drop.yaml", bytes);
        return load_pipeline(path("drop.yaml"), overrides, catalog_);
    }

    /// The message with which `load` refuses, without the folder's path.
    [[nodiscard]] std::string refusal(const std::string& bytes, const Overrides& overrides = {}) const {
        try {
            return "accepted as\n" + load(bytes, overrides).resolved;
        } catch (const InputError& error) {
            std::string message = error.what();
            for (auto at = message.find(path("")); at != std::string::npos; at = message.find(path(""))) {
                message.erase(at, path("").size());
            }
            return message;
        }
    }

private:
    std::string path_;
    Catalog catalog_;
};

inline void check_holds(const std::string& text, const std::string& part) {
    INFO("expected: ", part, "\n  within: ", text);
    CHECK(text.find(part) != std::string::npos);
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

} // namespace meniscus::test
