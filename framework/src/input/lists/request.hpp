/// What a pipeline says about a droplet list. docs/pipeline-file.md describes the keys.
#pragma once

#include <meniscus/problem.hpp>

#include <limits>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace meniscus {

struct ListRequest {
    static constexpr double last_frame = std::numeric_limits<double>::infinity();
    static constexpr double first_frame = -last_frame;

    /// What messages call the list.
    std::string name;
    int dimension = 3;

    /// `columns` as a list, in lower case.
    std::vector<std::string> columns_in_order{};
    /// `columns` as a map: for a quantity, the name of its column in lower case, or "_" for none.
    std::map<std::string, std::string> columns_by_name{};
    int skip = 0;
    std::optional<double> frame{};
    std::optional<char> decimal_mark{};

    /// The height of a picture, in the list's units.
    std::optional<double> flip_y{};
    /// Whether `flip_y` is off, rather than left out.
    bool keeps_y = false;
    std::optional<double> scale{};
    /// These three are in the run's units.
    std::optional<Vector> offset{};
    std::optional<double> radius{};
    std::optional<double> z{};

    /// The grid and the sides of the run, if they are known.
    const Problem* box = nullptr;

    /// "name:line: message".
    [[nodiscard]] std::string at(int line, const std::string& message) const;
    [[noreturn]] void fail(int line, const std::string& message) const;
    /// Whether a point is more than `margin` outside `box` along some axis.
    [[nodiscard]] bool is_outside(const Vector& point, double margin) const;
    /// The position of the frame to read, in a file that has `count` of them.
    [[nodiscard]] std::size_t frame_among(std::size_t count) const;
};

} // namespace meniscus
