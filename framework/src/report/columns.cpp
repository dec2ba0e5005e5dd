#include "report/columns.hpp"

#include <map>
#include <set>

namespace meniscus::report {

std::string meaning_of(const std::string& column) {
    const std::map<std::string_view, const char*> meanings{
        {"dt", "The time step"},
        {"max_speed", "The greatest speed"},
        {"max_divergence", "The greatest divergence of the velocity"},
        {"kinetic_energy", "The kinetic energy of both fluids"},
        {"potential_energy", "The potential energy of both fluids"},
        {"surface_energy", "The energy of the interfaces"},
        {"volume_error", "The relative change of volume"},
        {"min_gap", "The least distance between two droplets"},
        {"vanished_volume", "The volume so far of the pieces that were too small for the grid"},
        {"pieces", "The connected pieces of the level set"},
        {"diameter", "The diameter of the sphere with the same volume"},
        {"area", "The area of the surface; in 2D, the perimeter"},
        {"x", "The centroid's x"},
        {"y", "The centroid's y"},
        {"z", "The centroid's z"},
        {"u", "The velocity along x"},
        {"v", "The velocity along y"},
        {"w", "The velocity along z"},
        {"pressure", "The pressure"},
        {"phi", "The distance to the nearest interface"},
        {"averaged_time", "The time that the mean profiles cover"},
        {"major_axis", "The length of the major axis"},
        {"minor_axis", "The length of the minor axis"},
        {"angle", "The major axis's angle from x, in degrees"},
        {"deformation", "The deformation, (L - B) / (L + B)"}};
    const auto found = meanings.find(column);
    return found == meanings.end() ? column : found->second;
}

bool is_routine(const std::string& column) {
    const std::set<std::string_view> routine{"dt",
                                             "max_speed",
                                             "max_divergence",
                                             "kinetic_energy",
                                             "potential_energy",
                                             "surface_energy",
                                             "volume",
                                             "volume_error",
                                             "vanished_volume",
                                             "mean_u",
                                             "mean_v",
                                             "mean_w",
                                             "averaged_time",
                                             "surfactant",
                                             "vanished_surfactant",
                                             "area",
                                             "diameter",
                                             "pieces",
                                             "major_axis",
                                             "minor_axis"};
    return routine.contains(column);
}

} // namespace meniscus::report
