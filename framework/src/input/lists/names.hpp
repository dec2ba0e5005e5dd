/// The names that programs give to the columns of a droplet list.
#pragma once

#include "input/lists/rows.hpp"

namespace meniscus {

/// In the order of `list_quantities`.
enum class ListQuantity : std::uint8_t { x, y, z, radius, diameter, area, volume, frame };

/// The keys of `columns` as a map.
[[nodiscard]] std::vector<std::string> list_quantities();
[[nodiscard]] std::string quantity_name(ListQuantity quantity);

/// Of the sphere with a volume, or in 2D of the circle with an area.
[[nodiscard]] double radius_of_volume(double volume, int dimension);

struct ListColumn {
    ListQuantity quantity = ListQuantity::x;
    /// Of several columns for one purpose, that of the lowest rank is read.
    int rank = 0;
    /// LAMMPS's xs, a fraction of the box, and xu, which runs on past periodic sides.
    bool is_scaled = false;
    bool is_unwrapped = false;
    std::size_t position = 0;
    std::string name{};
};

/// A name such as "pos_x [mm]", as its word without punctuation ("posx") and its unit ("mm").
struct ColumnName {
    explicit ColumnName(std::string_view name);

    std::string word;
    std::string unit;
};

/// What a name in lower case usually stands for. LAMMPS's own names need the box that comes with a dump.
[[nodiscard]] std::optional<ListColumn> usual_meaning(const std::string& name, bool has_box);

/// Whether a header with these names tells x and y.
[[nodiscard]] bool names_a_position(const ListFields& names, const ListRequest& request);

} // namespace meniscus
