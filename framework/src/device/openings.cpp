/// A device's openings on the grid.
#include "device/built_device.hpp"
#include "level_sets/window.hpp"
#include "mesh/halo.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

namespace meniscus {
namespace {

/// In cells: the width that an opening of droplet fluid needs, and the thickness of its first droplet. Their margins
/// keep round-off from deciding.
constexpr double width_margin = 0.1;
constexpr double least_width = 3 - width_margin;
constexpr double cap_margin = 0.3;
constexpr double cap_thickness = 2 + cap_margin;
/// The shares of a face that two openings have may add up to this much over 1.
constexpr double overlap_margin = 0.05;

/// The first cell of an opening that is furthest from its rim.
Cell deepest(const Device::Opening& opening, const device::Section& section) {
    Cell found = opening.cells.low;
    double least = 0;
    for_each_in(opening.cells, [&](const Cell& cell) {
        if (section.aperture.at(cell) > 0 && section.rim.at(cell) < least * (1 + 1e-4)) {
            least = section.rim.at(cell);
            found = cell;
        }
    });
    return found;
}

} // namespace

double Device::flow_rate(const Grid& grid, const Opening& opening, const VectorField& velocity) const {
    double sum = 0;
    for_each_against(grid, opening, grid.local(),
                     [&](const Cell& cell) { sum += velocity[opening.side / 2].at(face_on_side(cell, opening.side)); });
    return (opening.side % 2 == 0 ? 1 : -1) * grid.ranks().sum(sum) * grid.cell_volume() / grid.spacing();
}

void BuiltDevice::add_openings(const Grid& grid, const device::WallPoints* points) {
    for (std::size_t n = 0; n < openings.size(); ++n) {
        const int side = openings[n].side;
        const std::string& where = entry_.openings[n].where;
        device::Section& section =
            sections.emplace_back(device::cut_section(grid, *this, points, openings[n], entry_.openings[n].inside));
        for_each_in(boundaries.side(side).cells, [&](const Cell& cell) {
            double& share = section.aperture.at(cell);
            // Two openings may meet in the middle of a face, which the first then has.
            if (const Opening* const owner = opening_at(side, cell); owner != nullptr && share > 0) {
                if (share + section_of(*owner).aperture.at(cell) > 1 + overlap_margin) {
                    throw InputError(fmt::format("{}: it overlaps the opening '{}' near {}. Give each its part of the "
                                                 "side with 'inside'.",
                                                 where, owner->name, device::place_text(grid, grid.center(cell))));
                }
                share = 0;
            } else if (share > 0) {
                boundaries.assign(n, cell);
                openings[n].cells = hull(openings[n].cells, Box{{}, {1, 1, 1}}.shifted(cell));
            }
        });
        if (openings[n].cells.empty()) {
            throw InputError(fmt::format("{}: the opening has no fluid: no channel reaches its side{}.", where,
                                         entry_.openings[n].inside ? " where 'inside' is negative" : ""));
        }
    }
    for (const Opening& opening : openings) {
        if (opening.has_pressure) {
            straighten(grid, opening);
        }
    }
    for (int c = 0; c < grid.dimension(); ++c) {
        fill_halo(grid, aperture[c], grid.layout().halo(), Walls::untouched);
        std::erase_if(wall_faces[c], [&](const WallFace& face) { return aperture[c][face.face] == 0; });
    }
}

void BuiltDevice::straighten(const Grid& grid, const Opening& opening) {
    const Box layer =
        intersection(grid.local().grown(1, grid.dimension()),
                     grid.layout().with_halo().layer(opening.side / 2, opening.cells.low[opening.side / 2]));
    for_each_in(layer, [&](const Cell& cell) {
        for (int c = 0; c < grid.dimension(); ++c) {
            Cell next = cell;
            ++next[c];
            if (c != opening.side / 2 &&
                (opening_at(opening.side, cell) == &opening || opening_at(opening.side, next) == &opening)) {
                aperture[c].at(cell) = 0;
            }
        }
    });
}

void BuiltDevice::finish_openings(const Grid& grid, const InletProfile* inlet, std::vector<std::string>& warnings) {
    const double h = grid.spacing();
    for (std::size_t n = 0; n < openings.size(); ++n) {
        const Opening& opening = openings[n];
        device::Section& section = sections[n];
        const std::string& where = entry_.openings[n].where;
        // A face is lost if a pressure opening around the corner has closed it, or no fluid lies behind it.
        std::vector<double> found;
        ScalarField lost(section.aperture.layout());
        for_each_in(intersection(opening.cells, grid.local()), [&](const Cell& cell) {
            const bool is_open = aperture[opening.side / 2].at(face_on_side(cell, opening.side)) > 0;
            lost.at(cell) = is_open && component.at(cell) > 0 ? 0 : 1;
            if (section.aperture.at(cell) > 0 && lost.at(cell) == 0 &&
                std::ranges::count(found, component.at(cell)) == 0) {
                found.push_back(component.at(cell));
            }
        });
        grid.ranks().sum(std::span(lost.data(), static_cast<std::size_t>(lost.layout().box().cells())));
        for_each_in(opening.cells, [&](const Cell& cell) { section.aperture.at(cell) *= 1 - lost.at(cell); });
        std::set<int>& own = components_.emplace_back();
        for (const double number : grid.ranks().join(found)) {
            own.insert(static_cast<int>(number));
            has_null_space[static_cast<std::size_t>(number)] =
                has_null_space[static_cast<std::size_t>(number)] && !opening.has_pressure;
        }
        const double across = 1 - 2 * section.rim.at(deepest(opening, section)) / h;
        if (own.empty() || (opening.feeds && across < least_width)) {
            throw InputError(where + ": the opening is too small for the grid. It needs at least 3 cells across.");
        }
        if (const int parts = device::count_parts(grid, opening.side, section); parts > 1 && opening.feeds) {
            throw InputError(fmt::format("{}: the opening has {} separate parts, and each would feed a droplet of its "
                                         "own. Give each an opening, with 'inside'.",
                                         where, parts));
        } else if (parts > 1 && !opening.has_pressure) {
            warnings.push_back(fmt::format("{}: the opening has {} separate parts. They share its flow rate as long "
                                           "ducts of their sections would.",
                                           where, parts));
        }
        if (!opening.has_pressure) {
            device::find_profile(grid, opening.side, *inlet, section);
        }
    }
    check_paths();
}

// One opening with a pressure is a vent. Of several, each must lead to another.
void BuiltDevice::check_paths() const {
    const bool has_inflow =
        std::ranges::any_of(boundaries, [](const Boundary& b) { return b.feeds && !b.is_opening(); });
    for (std::size_t n = 0; n < openings.size() && openings.size() > 1 && !has_inflow; ++n) {
        const auto joined = std::ranges::count_if(components_, [&](const std::set<int>& other) {
            return std::ranges::find_first_of(other, components_[n]) != other.end();
        });
        if (openings[n].has_pressure && joined == 1) {
            throw InputError(fmt::format("{}: no path through the fluid leads from this opening to any other. A solid "
                                         "blocks the channel, or two channels do not meet: 'meniscus check --picture "
                                         "FILE.png' shows them.",
                                         entry_.openings[n].where));
        }
    }
}

std::string BuiltDevice::no_way_out(int number, bool has_outflow) const {
    const auto first = std::ranges::find_if(components_, [&](const auto& own) { return own.contains(number); });
    return fmt::format(
        "{}: {}", first == components_.end() ? entry_.where : entry_.openings[first - components_.begin()].where,
        has_outflow || has_null_space.size() > 2
            ? "no path through the fluid leads from this inlet to an outlet that takes its flow. A solid "
              "blocks the channel, two channels do not meet, or the flow rates do not cancel: 'meniscus "
              "check --picture FILE.png' shows the channels."
            : "the flow rates do not cancel, and the fluid has no way out. Give one opening a "
              "'pressure', or make a side 'outflow'.");
}

Vector BuiltDevice::middle(const Grid& grid, std::size_t opening) const {
    return grid.center(deepest(openings[opening], sections[opening]));
}

InitialShape BuiltDevice::cap(const Grid& grid, std::size_t opening) const {
    const Opening& own = openings[opening];
    const double h = grid.spacing();
    const int axis = own.side / 2;
    const double plane = grid.origin()[axis] + own.side % 2 * grid.whole().high[axis] * h;
    const double radius = std::min(-sections[opening].rim.at(deepest(own, sections[opening])), cap_thickness * h);
    const auto level = [=, this, &grid, &own](const Vector& x) {
        Cell cell{};
        for (int a = 0; a < grid.dimension(); ++a) {
            cell[a] = static_cast<int>(std::floor((x[a] - grid.origin()[a]) / h));
        }
        return std::hypot(std::max(sections[opening].rim.at(boundaries.onto(own.side, cell)) + radius, 0.0),
                          x[axis] - plane) -
               radius;
    };
    std::array corners{along(grid.center(own.cells.low), {1, 1, 1}, -0.5 * h),
                       along(grid.center(own.cells.high), {1, 1, 1}, -0.5 * h)};
    corners[0][axis] -= radius;
    corners[1][axis] += radius;
    return {level, corners, true, &entry_.openings[opening].droplet, opening};
}

} // namespace meniscus
