/// Which frames the film shows, and how large. The limits on its work are counts and not times, so that a folder always
/// gives the same page.
#include "report/data_url.hpp"
#include "report/reel.hpp"
#include "report/sections.hpp"
#include "report/viewpoint.hpp"

#include <meniscus/error.hpp>

#include <fmt/format.h>

#include <cmath>
#include <map>

namespace meniscus::report {
namespace {

using Paths = std::vector<std::filesystem::path>;

/// The frames that cannot be read, with the reasons.
using Faults = std::map<std::filesystem::path, std::string>;

/// Calls `use` with the frame in a file. False if that fails.
template <class Use>
bool with_frame(const std::filesystem::path& file, Faults& faults, Use use) {
    try {
        use(Frame(file));
        return true;
    } catch (const RunError& error) {
        faults.emplace(file, error.what());
        return false;
    }
}

/// In cells of a 3D frame. A plane's cell has a velocity too, and the cells that a stride passes over are not free.
double reading_effort(const Frame& frame) {
    constexpr double to_open = 1e5;
    const auto [first, count, stride] = Viewpoint::cells_in_view(frame);
    return to_open + (frame.dimension() == 2 ? 3.0 : 1.0) * count[0] * count[1] * count[2] * stride * stride;
}

/// As many as the limit allows to be read, the latest first, from the last one that opens.
Paths frames_to_read(Paths files, double limit, Faults& faults) {
    constexpr double fewest = 6;
    double effort = 1;
    while (!files.empty() && !with_frame(files.back(), faults, [&](const Frame& f) { effort = reading_effort(f); })) {
        files.pop_back();
    }
    files = evenly_chosen(files, static_cast<std::size_t>(std::max(limit / effort, fewest)));
    std::ranges::reverse(files);
    return files;
}

/// A long film has smaller pictures, as long as they stay legible, rather than fewer. Some work is kept in hand,
/// since a small picture has more edges for its size.
double scale_for(const Drawing& full_size, std::size_t frames, const FilmLimits& limits) {
    constexpr double pixels_in_film = 130e6;
    const double affordable = std::min(pixels_in_film / full_size.image.width() / full_size.image.height(),
                                       0.8 * limits.drawing / full_size.work);
    return std::clamp(std::sqrt(affordable / static_cast<double>(frames)), 0.6, 1.0);
}

/// `files` has the latest first, because that one is the poster, which settles the size of the others.
Film shoot(const Paths& files, const Viewpoint& viewpoint, const FilmLimits& limits, Faults& faults) {
    Film film;
    Reel reel(0);
    double scale = 1;
    double work = 0;
    const auto add = [&](const Frame& frame) {
        const Scene scene = viewpoint.read(frame);
        Drawing drawing = viewpoint.draw(scene, scale);
        if (film.poster.empty()) {
            film = {drawing.image.png(), drawing.image.width(), drawing.image.height(), frame.time()};
            reel = Reel(limits.bytes - std::min(data_url_size(film.poster.size()), limits.bytes));
            scale = scale_for(drawing, files.size(), limits);
            if (scale < 1) {
                drawing = viewpoint.draw(scene, scale);
            }
        }
        reel.prepend(drawing.image, frame.time());
        work += drawing.work;
    };
    for (std::size_t n = 0; n < files.size(); ++n) {
        // What a picture takes depends on what it shows, so frames are passed over while the work is ahead of its pace.
        // The head start spares a film in which only the end is costly.
        const double share = 0.1 + 0.9 * static_cast<double>(n) / static_cast<double>(files.size());
        if (work <= share * limits.drawing || n + 1 == files.size()) {
            with_frame(files[n], faults, add);
        }
    }
    film.shots = reel.shots();
    return film;
}

void tell_of(const Faults& faults, Page& page) {
    if (faults.size() == 1) {
        page.notice("A picture is missing. " + faults.begin()->second, Tone::doubtful);
    } else if (!faults.empty()) {
        page.notice(fmt::format("{} pictures are missing. The first: {}", faults.size(), faults.begin()->second),
                    Tone::doubtful);
    }
}

} // namespace

void add_film(Page& page, const std::filesystem::path& folder, int up, const FilmLimits& limits) {
    const Paths all = frame_files(folder);
    Faults faults;
    Viewpoint viewpoint(up);
    Paths files;
    for (const std::filesystem::path& file : frames_to_read(all, limits.reading, faults)) {
        if (with_frame(file, faults, [&](const Frame& frame) { viewpoint.survey(frame); })) {
            files.push_back(file);
        }
    }
    const Film film = shoot(files, viewpoint, limits, faults);
    tell_of(faults, page);
    if (film.poster.empty()) {
        return;
    }
    std::string notes = viewpoint.keys();
    if (const std::size_t shown = std::max<std::size_t>(film.shots.size(), 1); shown + faults.size() < all.size()) {
        notes += fmt::format("<p>The film shows {} of the {} frames, to keep this page small and quick to write. "
                             "fields.xdmf has them all.</p>\n",
                             shown, all.size());
    }
    page.section(film.shots.size() > 1 ? "Film" : "Picture");
    page.film("final", film, notes);
}

} // namespace meniscus::report
