/// Field files made from formulas.
#pragma once

#include <storage/hdf5.hpp>

#include <functional>
#include <map>

namespace meniscus::testing {

using FieldFormulas = std::map<std::string, std::function<double(const Vector&)>>;

/// Writes a run's first field file, with the origin at zero. One cell along z means 2D.
inline void write_frame(const std::filesystem::path& run, const Cell& cells, double spacing,
                        const FieldFormulas& fields) {
    create_directories(run / "fields");
    storage::Hdf5Writer file(run / "fields" / "000000.h5", Ranks::world());
    const Box whole{{}, cells};
    const storage::Block block = storage::block_of(whole, whole, cells[2] > 1 ? 3 : 2);
    for (const auto& field : fields) {
        std::vector<double> values;
        for_each_row(whole, [&](const Cell& first, int length) {
            for (int i = 0; i < length; ++i) {
                values.push_back(
                    field.second({(i + 0.5) * spacing, (first[1] + 0.5) * spacing, (first[2] + 0.5) * spacing}));
            }
        });
        file.write(file.dataset(field.first, storage::Element::real, block.count), block, values.data());
    }
    file.attribute("time", 0.5);
    file.attribute("spacing", spacing);
    file.attribute("origin", Vector{});
    file.close();
}

} // namespace meniscus::testing
