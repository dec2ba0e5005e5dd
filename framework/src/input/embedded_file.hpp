/// A parameter that is a file. The resolved pipeline holds its bytes, as `{name: NAME, data: BASE64 of zlib}`.
#pragma once

#include "input/document.hpp"

#include <meniscus/description.hpp>

namespace meniscus {

struct EmbeddedFile {
    InputFile file;
    Node resolved;
};

/// Reads a path, or the embedded form. `bytes_so_far` is the size of the pipeline's other files, which share one limit.
[[nodiscard]] EmbeddedFile read_file_parameter(const Value& value, std::size_t bytes_so_far);

/// The same for text, whose embedded form is `{name: NAME, text: TEXT}`.
[[nodiscard]] EmbeddedFile read_text_parameter(const Value& value, std::size_t bytes_so_far);

} // namespace meniscus
