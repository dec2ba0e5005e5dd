/// A self-contained HTML page. Parameters named `html` are markup; all other text is escaped.
#pragma once

#include "report/player.hpp"
#include "report/plot.hpp"

#include <filesystem>
#include <limits>

namespace meniscus::report {

enum class Tone { neutral, good, doubtful, bad };

/// A word in a coloured lozenge.
[[nodiscard]] std::string badge(const std::string& text, Tone tone);
/// The same for the status of a run.
[[nodiscard]] std::string status_badge(const std::string& status);

using Facts = std::vector<std::pair<std::string, std::string>>;

class Page {
public:
    /// `kind` is "run" or "study".
    Page(std::string kind, std::string title, std::string badges_html)
        : kind_(std::move(kind)), title_(std::move(title)), badges_(std::move(badges_html)) {}

    /// Begins a section, which the page shows only if something is added to it.
    void section(const std::string& heading);
    /// The same for one that shows only its heading until the reader opens it.
    void folded_section(const std::string& heading);
    void add(const std::string& html);
    void paragraph(const std::string& text);
    /// Something to stand out above all sections. It is said once, however often it is given.
    void notice(const std::string& text, Tone tone);
    /// A few headline values, above all sections.
    void tiles(const Facts& facts);
    /// Names and values, in columns.
    void list(const Facts& facts);
    /// The text of a file.
    void listing(const std::string& text);

    /// Its poster is also kept as figures/NAME.png.
    void film(const std::string& name, const Film& film, const std::string& notes_html);
    /// Adds a plot, which is also kept as figures/NAME.svg. If it cannot be drawn, a notice says why.
    void plot(const std::string& name, const Plot& plot, const std::string& caption);
    /// The same for a whole SVG file, at the width of the page.
    void drawing(const std::string& name, const std::string& svg, const std::string& caption);

    /// Writes report.html and the figures, and notes them in the folder's manifest. A plot that would take the page
    /// past `most_bytes` is only a file. Throws RunError.
    void write(const std::filesystem::path& folder, std::size_t most_bytes = std::numeric_limits<std::size_t>::max());

private:
    struct PendingPlot {
        std::size_t place_in_body;
        std::string name;
        std::string caption;
    };

    /// Keeps a figure for `write`, and returns the name of its file.
    std::string keep(const std::string& name, const std::string& extension, const std::string& bytes);
    void begin_content(bool plots);
    void end_plots();
    void end_section();
    /// Puts the plots in their places.
    void draw_plots(std::size_t most_bytes);

    std::string kind_;
    std::string title_;
    std::string badges_;
    std::string tiles_;
    std::string notices_;
    std::string navigation_;
    std::string body_;
    std::string pending_heading_;
    bool pending_fold_ = false;
    int sections_ = 0;
    bool in_fold_ = false;
    bool among_plots_ = false;
    std::vector<std::pair<std::string, std::string>> figures_;
    Plotter plotter_;
    std::vector<PendingPlot> plots_;
};

} // namespace meniscus::report
