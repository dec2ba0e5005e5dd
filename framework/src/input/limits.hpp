/// Bounds on input, far above real use. They keep a broken or hostile file from taking all memory or time.
#pragma once

#include <cstddef>
#include <string>

namespace meniscus::input_limits {

// The fuzzers get lower counts, so that their small inputs reach them.
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
inline constexpr std::size_t thousand = 1;
#else
inline constexpr std::size_t thousand = 1000;
#endif

inline constexpr std::size_t file_bytes = std::size_t{64} << 20U;
/// Of all the files that a pipeline's plugins take. As base64 they grow by half at most, so pipeline.yaml stays
/// readable.
inline constexpr std::size_t embedded_bytes = file_bytes / 2;
inline constexpr std::size_t file_name_length = 255;
inline constexpr std::size_t nesting = 64;
/// In one document, with its aliases expanded.
inline constexpr std::size_t values = 2000 * thousand;
inline constexpr std::size_t key_length = 200;
inline constexpr std::size_t extended_files = 64;
inline constexpr std::size_t parameters = 1000;
inline constexpr std::size_t stages = 256;
inline constexpr std::size_t droplets = 500 * thousand;
/// Items of `droplets` that are `random` or `file`.
inline constexpr std::size_t droplet_groups = 256;
/// Items of `channels`, and of `solids`.
inline constexpr std::size_t bodies = 20 * thousand;
inline constexpr std::size_t columns = 1000;
inline constexpr int lines_to_header = 1000;
inline constexpr int cells_along_axis = 1 << 24;
inline constexpr double cells = 1e15;
inline constexpr double band_cells = 10'000;

[[nodiscard]] inline std::string too_many_bodies() {
    return "there are more than the limit of " + std::to_string(bodies) + " shapes. Put them in a drawing.";
}

} // namespace meniscus::input_limits
