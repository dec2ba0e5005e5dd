#include "report/page.hpp"

#include "catalog/installation.hpp"
#include "report/data_url.hpp"
#include "report/page_style.hpp"
#include "report/text.hpp"

#include <storage/manifest.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace meniscus::report {
namespace {

const char* class_of(Tone tone) {
    constexpr std::array names{"neutral", "good", "doubtful", "bad"};
    return names[static_cast<std::size_t>(tone)];
}

/// A browser runs nothing in an image, and the names within one SVG cannot clash with another's.
std::string figure(const std::string& file, const std::string& svg, const std::string& caption) {
    return fmt::format(R"(<figure><img alt="{0}" src="{1}"><figcaption><a download="{2}">SVG</a>{0}</figcaption>)"
                       "</figure>\n",
                       escaped(caption), data_url("svg+xml", svg), escaped(file));
}

std::string definitions(const Facts& facts, const char* classes) {
    std::string html;
    for (const auto& [name, value] : facts) {
        html += fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", escaped(name), escaped(value));
    }
    return html.empty() ? html : fmt::format("<dl class=\"{}\">\n{}</dl>\n", classes, html);
}

} // namespace

std::string badge(const std::string& text, Tone tone) {
    return fmt::format(R"(<span class="badge {}">{}</span>)", class_of(tone), escaped(text));
}

std::string status_badge(const std::string& status) {
    return badge(status, status == "finished" ? Tone::good : status == "failed" ? Tone::bad : Tone::doubtful);
}

void Page::section(const std::string& heading) {
    pending_heading_ = heading;
    pending_fold_ = false;
}

void Page::folded_section(const std::string& heading) {
    pending_heading_ = heading;
    pending_fold_ = true;
}

void Page::end_plots() {
    body_ += std::exchange(among_plots_, false) ? "</div>\n" : "";
}

void Page::end_section() {
    end_plots();
    body_ += std::exchange(in_fold_, false) ? "</details>\n" : "";
}

void Page::begin_content(bool plots) {
    if (!pending_heading_.empty()) {
        end_section();
        ++sections_;
        const std::string heading = escaped(std::exchange(pending_heading_, {}));
        navigation_ += fmt::format("<a href=\"#section-{}\">{}</a> ", sections_, heading);
        const std::string html = fmt::format("<h2 id=\"section-{}\">{}</h2>", sections_, heading);
        in_fold_ = pending_fold_;
        body_ += in_fold_ ? "<details><summary>" + html + "</summary>\n" : html + "\n";
    }
    if (!plots) {
        end_plots();
    } else if (!std::exchange(among_plots_, true)) {
        body_ += "<div class=\"plots\">\n";
    }
}

void Page::add(const std::string& html) {
    if (!html.empty()) {
        begin_content(false);
        body_ += html;
    }
}

void Page::paragraph(const std::string& text) {
    add(text.empty() ? text : "<p>" + escaped(text) + "</p>\n");
}

void Page::notice(const std::string& text, Tone tone) {
    const std::string html = fmt::format("<div class=\"notice {}\">{}</div>\n", class_of(tone), escaped(text));
    if (notices_.find(html) == std::string::npos) {
        notices_ += html;
    }
}

void Page::tiles(const Facts& facts) {
    tiles_ = definitions(facts, "tiles");
}

void Page::list(const Facts& facts) {
    add(definitions(facts, "list card"));
}

void Page::listing(const std::string& text) {
    add(text.empty() ? text : "<pre>" + escaped(text) + "</pre>\n");
}

std::string Page::keep(const std::string& name, const std::string& extension, const std::string& bytes) {
    std::string file = safe_name(name) + extension;
    for (int copy = 2; std::ranges::any_of(figures_, [&](const auto& kept) { return kept.first == file; }); ++copy) {
        file = fmt::format("{}-{}{}", safe_name(name), copy, extension);
    }
    figures_.emplace_back(file, bytes);
    return file;
}

void Page::film(const std::string& name, const Film& film, const std::string& notes_html) {
    add(player(film, keep(name, ".png", film.poster), notes_html));
}

void Page::plot(const std::string& name, const Plot& plot, const std::string& caption) {
    if (plotter_.add(plot)) {
        begin_content(true);
        plots_.push_back({body_.size(), name, caption});
    }
}

void Page::draw_plots(std::size_t most_bytes) {
    const auto [svgs, problem] = std::exchange(plotter_, {}).draw();
    if (!problem.empty()) {
        notice(problem, Tone::doubtful);
    }
    // With room for the markup around the body, and for the notice below.
    const std::size_t rest = page_style.size() + navigation_.size() + tiles_.size() + notices_.size() + 4000;
    std::size_t inserted = 0;
    int left_out = 0;
    for (std::size_t n = 0; n < svgs.size(); ++n) {
        const std::string html = figure(keep(plots_[n].name, ".svg", svgs[n]), svgs[n], plots_[n].caption);
        if (rest + body_.size() + html.size() > most_bytes) {
            ++left_out;
            continue;
        }
        body_.insert(plots_[n].place_in_body + inserted, html);
        inserted += html.size();
    }
    if (left_out > 0) {
        notice(fmt::format("To keep this page small, figures/ alone has {} of the {} plots.", left_out, svgs.size()),
               Tone::neutral);
    }
    plots_.clear();
}

void Page::drawing(const std::string& name, const std::string& svg, const std::string& caption) {
    add("<div class=\"drawing\">" + figure(keep(name, ".svg", svg), svg, caption) + "</div>\n");
}

void Page::write(const std::filesystem::path& folder, std::size_t most_bytes) {
    end_section();
    draw_plots(most_bytes);
    storage::Manifest manifest(folder);
    const auto save = [&](const std::string& name, const std::string& contents) {
        manifest.note(name);
        storage::replace_file(folder / name, contents);
    };
    for (const auto& [file, bytes] : figures_) {
        save("figures/" + file, bytes);
    }
    save("report.html", fmt::format(R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0} · Meniscus {1}</title>
<style>{2}</style>
</head>
<body>
<header><div><small>Meniscus {1}</small><h1>{0}{3}</h1><nav>{4}</nav></div></header>
<main>
{5}{6}{7}</main>
<footer>Written by Meniscus {8}.</footer>
<script>{9}</script>
</body>
</html>
)",
                                    escaped(title_), kind_, page_style, badges_, navigation_, tiles_, notices_, body_,
                                    program_version(), page_script));
}

} // namespace meniscus::report
