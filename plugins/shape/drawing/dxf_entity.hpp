/// What one entity of a DXF file means, as dxflib reads it.
#pragma once

#include "curves.hpp"
#include "dxf_file.hpp"

namespace meniscus::shapes {

/// Whether `chain_of` takes the entity.
[[nodiscard]] bool is_curve(const DxfEntity& entity);

/// The curve as seen from above. A closed one ends on its first point. Throws InputError.
[[nodiscard]] Chain chain_of(const DxfEntity& curve, double sag);

/// A map for each copy that an INSERT makes of its block, from the block's base point. Throws InputError.
[[nodiscard]] std::vector<PlaneMap> copies_of(const DxfEntity& insert);

} // namespace meniscus::shapes
