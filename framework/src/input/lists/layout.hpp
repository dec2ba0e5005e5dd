/// Where the rows of a droplet list stand in each format, and what the text around them says. The numbers in the rows
/// are read in one place for all formats, list_reader.cpp.
#pragma once

#include "input/lists/rows.hpp"

namespace meniscus {

/// The box of a LAMMPS run, which may be tilted.
struct DumpBox {
    Vector origin{};
    std::array<Vector, 3> edges{};
    std::array<bool, 3> periodic{};

    /// The point at these fractions of the edges.
    [[nodiscard]] Vector point_at(const Vector& fractions) const;
    /// The point's image in the box along one edge, if that is periodic.
    [[nodiscard]] Vector wrapped(const Vector& point, int edge) const;
    /// Its image in the upright box of the same volume, along the edges that are periodic.
    [[nodiscard]] Vector upright(Vector point) const;
};

/// For `ListLayout::tilt`, from the edges of a box.
[[nodiscard]] std::string tilt_text(const std::array<Vector, 3>& edges);

struct ListLayout {
    enum class Kind : std::uint8_t {
        /// A table whose header has the very words x, y and radius. Its every row is a droplet, and no other column
        /// has a meaning but z.
        plain_table,
        table,
        /// A LAMMPS or XYZ file.
        particles
    };

    Kind kind = Kind::particles;
    /// In lower case. Empty if the list does not name its columns.
    ListFields names;
    char separator = ' ';
    /// The text above the header; the line before the rows; and the rows of the one frame that is to be read.
    std::string_view above;
    int line = 0;
    std::string_view rows;
    /// How many rows the list says that it has.
    std::optional<std::size_t> count;
    std::optional<DumpBox> box;
    /// How the list's box is tilted, as in "xy = 4". Empty if it is upright, or not stated.
    std::string tilt;
    /// What the format left open, for a warning.
    std::string assumption;
};

// Each of these gives nothing for a text in another format, and throws InputError for a broken one in its own.
[[nodiscard]] std::optional<ListLayout> lammps_dump_layout(std::string_view text, const ListRequest& request);
[[nodiscard]] std::optional<ListLayout> lammps_data_layout(std::string_view text, const ListRequest& request);
[[nodiscard]] std::optional<ListLayout> xyz_layout(std::string_view text, const ListRequest& request);
[[nodiscard]] std::optional<ListLayout> plain_table_layout(std::string_view text);
/// A table whose header names its x and y in any known way.
[[nodiscard]] std::optional<ListLayout> headed_table_layout(std::string_view text, const ListRequest& request);
/// A table from its first row of numbers on, whatever stands above that.
[[nodiscard]] std::optional<ListLayout> bare_table_layout(std::string_view text, const ListRequest& request);

} // namespace meniscus
