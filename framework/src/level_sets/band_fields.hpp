/// What the core does with a whole band field.
#pragma once

#include "level_sets/store.hpp"

#include <meniscus/band_field.hpp>

namespace meniscus {

void exchange_all(BandField& field);

void save(StateWriter& writer, const std::string& name, const BandField& field);
void load(StateReader& reader, const std::string& name, BandField& field);

/// As a frame shows it: within three cells of an interface the value of the nearest one, and elsewhere zero.
[[nodiscard]] ScalarField flattened(const BandField& field);

} // namespace meniscus
