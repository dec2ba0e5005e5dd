/// A film in a page.
#pragma once

#include "report/reel.hpp"

namespace meniscus::report {

struct Film {
    /// The last frame at full size, as a PNG file. It is what shows before the film is played, and without JavaScript.
    std::string poster;
    int width = 0;
    int height = 0;
    double time = 0;
    std::vector<Shot> shots = {};
};

/// The poster, with controls if there are several shots, and `notes_html` under them. Its link saves it as `file`.
[[nodiscard]] std::string player(const Film& film, const std::string& file, const std::string& notes_html);

} // namespace meniscus::report
