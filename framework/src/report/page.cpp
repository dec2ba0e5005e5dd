#include "report/page.hpp"

#include "catalog/installation.hpp"
#include "report/text.hpp"

#include <storage/manifest.hpp>

#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace meniscus::report {
namespace {

constexpr std::string_view style = R"(
:root { --ink: #1f2937; --faint: #667085; --rule: #e2e6ec; --blue: #1f66b8; }
* { box-sizing: border-box; }
body { margin: 0; color: var(--ink); background: #f5f7fa; font: 15px/1.5 system-ui, "Segoe UI", Helvetica, sans-serif; }
header { background: #14263f; color: #fff; }
header > div, main, footer { max-width: 1280px; margin: 0 auto; padding: 24px 32px; }
header small { color: #9db7d9; font-size: 12px; letter-spacing: .12em; text-transform: uppercase; }
h1 { margin: 0 0 10px; font-size: 30px; font-weight: 600; overflow-wrap: anywhere; }
h1 .badge { margin-left: 10px; vertical-align: middle; }
h2 { margin: 36px 0 12px; font-size: 20px; font-weight: 600; }
nav a { color: #c5d6ee; margin-right: 20px; font-size: 14px; }
a { color: var(--blue); text-decoration: none; }
a:hover { text-decoration: underline; }
p, footer, figcaption, dt { color: var(--faint); }
p { margin: 10px 0; max-width: 110ch; }
.card, figure, .tiles div, pre { background: #fff; border: 1px solid var(--rule); border-radius: 10px; }
.tiles { display: flex; flex-wrap: wrap; gap: 12px; margin: 0; }
.tiles div { flex: 1 1 auto; padding: 10px 16px; }
.tiles dt { font-size: 12px; white-space: nowrap; }
.tiles dd { margin: 0; font-size: 18px; font-weight: 600; white-space: nowrap; }
.badge { padding: 2px 10px; border-radius: 99px; font-size: 13px; font-weight: 600; white-space: nowrap; }
.notice { margin-top: 12px; padding: 10px 16px; border-radius: 10px; white-space: pre-wrap; overflow-wrap: anywhere; }
.neutral { background: #e5e9f0; color: #3b4656; }
.good { background: #d7f3e4; color: #11613d; }
.doubtful { background: #fdf0cc; color: #76520a; }
.bad { background: #fde0e0; color: #9b1c26; }
figure { margin: 0; padding: 10px; break-inside: avoid; }
figure img { display: block; width: 100%; }
figcaption { padding: 4px 6px 0; font-size: 13px; overflow-wrap: anywhere; }
figcaption a { float: right; margin-left: 12px; }
.plots, .pictures { display: grid; gap: 12px; margin: 12px 0; }
.plots { grid-template-columns: repeat(auto-fill, minmax(min(380px, 100%), 1fr)); }
.plots figure { display: flex; flex-direction: column; justify-content: space-between; }
.pictures { grid-template-columns: repeat(auto-fill, minmax(min(var(--width), 100%), 1fr)); }
.drawing img { max-width: 980px; margin: auto; }
.scale { display: inline-block; width: 180px; height: 12px; border: 1px solid var(--rule); vertical-align: -1px; }
.list { columns: 320px; column-gap: 40px; margin: 0; padding: 12px 20px; }
.list div { display: flex; justify-content: space-between; gap: 16px; padding: 3px 0; break-inside: avoid; }
.list dd { margin: 0; font-variant-numeric: tabular-nums; }
.table { overflow-x: auto; margin: 12px 0; }
table { width: 100%; border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 7px 12px; text-align: right; white-space: nowrap; }
th { color: var(--faint); font-size: 13px; font-weight: 600; }
td { border-top: 1px solid var(--rule); }
th:first-child, td:first-child { text-align: left; white-space: normal; min-width: 220px; }
td small { display: block; color: var(--faint); font-size: 11px; line-height: 1.2; }
tr.baseline { background: #f1f6fd; }
.dot { display: inline-block; width: 10px; height: 10px; margin-right: 8px; border-radius: 50%; }
pre { margin: 0; padding: 16px 20px; max-height: 520px; overflow: auto; font-size: 13px; }
footer { font-size: 13px; }
@media print { nav, figcaption a { display: none; } pre { max-height: none; } }
)";

/// Gives each figure's link the figure's own data, so that the page holds every figure once.
constexpr std::string_view link_script = R"(
for (const link of document.querySelectorAll("figure a[download]")) {
    link.href = link.closest("figure").querySelector("img").src;
}
)";

const char* class_of(Tone tone) {
    constexpr std::array names{"neutral", "good", "doubtful", "bad"};
    return names[static_cast<std::size_t>(tone)];
}

std::string base64(const std::string& bytes) {
    namespace iterators = boost::archive::iterators;
    using Digits = iterators::base64_from_binary<iterators::transform_width<const char*, 6, 8>>;
    return std::string(Digits(bytes.data()), Digits(bytes.data() + bytes.size())).append(2 * bytes.size() % 3, '=');
}

/// A browser runs nothing in an image, and the names within one SVG cannot clash with another's.
std::string figure(const std::string& file, const std::string& bytes, const std::string& caption) {
    const bool svg = file.ends_with(".svg");
    return fmt::format(R"(<figure><img alt="{0}" src="data:image/{1};base64,{2}">)"
                       R"(<figcaption><a download="{3}">{4}</a>{0}</figcaption></figure>)"
                       "\n",
                       escaped(caption), svg ? "svg+xml" : "png", base64(bytes), escaped(file), svg ? "SVG" : "PNG");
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
}

void Page::begin_content(bool plots) {
    if (among_plots_ && (!plots || !pending_heading_.empty())) {
        body_ += "</div>\n";
        among_plots_ = false;
    }
    if (!pending_heading_.empty()) {
        ++sections_;
        navigation_ += fmt::format("<a href=\"#section-{}\">{}</a> ", sections_, escaped(pending_heading_));
        body_ += fmt::format("<h2 id=\"section-{}\">{}</h2>\n", sections_, escaped(pending_heading_));
        pending_heading_.clear();
    }
    if (plots && !among_plots_) {
        body_ += "<div class=\"plots\">\n";
        among_plots_ = true;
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

void Page::pictures(const std::string& name, const std::vector<std::pair<Image, std::string>>& pictures) {
    if (pictures.empty()) {
        return;
    }
    const Image& last = pictures.back().first;
    const int by_shape = last.width() > 2 * last.height() ? 500 : 3 * last.width() < 2 * last.height() ? 180 : 320;
    // That of a long device has the page's whole width.
    const int width = last.width() > 1000 && last.width() > last.height() ? 900 : by_shape;
    std::string html = fmt::format("<div class=\"pictures\" style=\"--width: {}px\">\n", width);
    for (const auto& [image, caption] : pictures) {
        const std::string png = image.png();
        html +=
            figure(&image == &last ? keep(name, ".png", png) : safe_name(name + " " + caption) + ".png", png, caption);
    }
    add(html + "</div>\n");
}

void Page::plot(const std::string& name, const Plot& plot, const std::string& caption) {
    if (plotter_.add(plot)) {
        begin_content(true);
        plots_.push_back({body_.size(), name, caption});
    }
}

void Page::draw_plots() {
    const auto [svgs, problem] = std::exchange(plotter_, {}).draw();
    if (!problem.empty()) {
        notice(problem, Tone::doubtful);
    }
    std::size_t inserted = 0;
    for (std::size_t n = 0; n < svgs.size(); ++n) {
        const std::string html = figure(keep(plots_[n].name, ".svg", svgs[n]), svgs[n], plots_[n].caption);
        body_.insert(plots_[n].place_in_body + inserted, html);
        inserted += html.size();
    }
    plots_.clear();
}

void Page::drawing(const std::string& name, const std::string& svg, const std::string& caption) {
    add("<div class=\"drawing\">" + figure(keep(name, ".svg", svg), svg, caption) + "</div>\n");
}

void Page::write(const std::filesystem::path& folder) {
    draw_plots();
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
{5}{6}{7}{8}</main>
<footer>Written by Meniscus {9}.</footer>
<script>{10}</script>
</body>
</html>
)",
                                    escaped(title_), kind_, style, badges_, navigation_, tiles_, notices_, body_,
                                    among_plots_ ? "</div>\n" : "", program_version(), link_script));
}

} // namespace meniscus::report
