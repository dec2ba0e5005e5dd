/// The reader of ASCII DXF.
#pragma once

#include "../model.hpp"

#include <meniscus/text.hpp>

namespace meniscus::shapes {

/// `text` is that of the bytes, which are decoded again if the file names a code page. Throws InputError.
[[nodiscard]] Model read_dxf(std::string_view bytes, const Text& text, const Request& request);

} // namespace meniscus::shapes
