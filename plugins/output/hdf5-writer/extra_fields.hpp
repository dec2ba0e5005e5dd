/// The fields that `extra` adds to the frames.
#pragma once

#include <meniscus/stage.hpp>

namespace meniscus {

void describe_extra_fields(Description& d);

/// 3 for the vorticity in 3D, and else 1.
[[nodiscard]] int extra_components(const std::string& name, const Grid& grid);

/// At the centres of this rank's cells. A scalar is the first component.
[[nodiscard]] VectorField extra_field(const std::string& name, const Sample& sample);

} // namespace meniscus
