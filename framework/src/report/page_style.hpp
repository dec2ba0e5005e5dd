/// How every page looks and behaves.
#pragma once

#include <string_view>

namespace meniscus::report {

inline constexpr std::string_view page_style = R"(
:root { --ink: #1f2937; --faint: #667085; --rule: #e2e6ec; --blue: #1f66b8; }
* { box-sizing: border-box; }
body { margin: 0; color: var(--ink); background: #f5f7fa; font: 15px/1.5 system-ui, "Segoe UI", Helvetica, sans-serif; }
header { background: #14263f; color: #fff; }
header > div, main, footer { max-width: 1280px; margin: 0 auto; padding: 24px 32px; }
header small { color: #9db7d9; font-size: 12px; letter-spacing: .12em; text-transform: uppercase; }
h1 { margin: 0 0 10px; font-size: 30px; font-weight: 600; overflow-wrap: anywhere; }
h1 .badge { margin-left: 10px; vertical-align: middle; }
h2 { margin: 36px 0 12px; font-size: 20px; font-weight: 600; }
details { margin-top: 12px; border-top: 1px solid var(--rule); }
:not(details) + details { margin-top: 36px; }
summary { padding-top: 12px; cursor: pointer; }
summary h2 { display: inline; margin: 0 0 0 4px; font-size: 17px; }
details[open] > summary { margin-bottom: 12px; }
nav a { display: inline-block; color: #c5d6ee; margin-right: 20px; font-size: 14px; }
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
.plots { display: grid; gap: 12px; margin: 12px 0; grid-template-columns: repeat(auto-fill, minmax(min(380px, 100%), 1fr)); }
.plots figure { display: flex; flex-direction: column; justify-content: space-between; }
.film img { width: min(100%, var(--width) * 1px, max(64vh, 240px) * var(--width) / var(--height)); margin: auto; }
.film img { aspect-ratio: var(--width) / var(--height); object-fit: contain; }
.film figcaption { max-width: 760px; margin: auto; text-align: center; }
.film p { margin: 4px 0; }
.controls { display: flex; align-items: center; justify-content: center; gap: 12px; min-height: 44px; }
.controls button { flex: none; width: 72px; height: 36px; border: 0; border-radius: 8px; cursor: pointer; }
.controls button { background: var(--blue); color: #fff; font: inherit; font-weight: 600; }
.controls input { flex: 1; min-width: 0; height: 36px; accent-color: var(--blue); }
.controls output { flex: none; color: var(--ink); text-align: left; font-variant-numeric: tabular-nums; }
.controls a { flex: none; margin: 0; }
.drawing img { max-width: 980px; margin: auto; }
.scale { display: inline-block; width: min(180px, 30vw); height: 12px; border: 1px solid var(--rule); }
.scale { vertical-align: -1px; print-color-adjust: exact; }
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
@media screen and (max-width: 600px) {
    header > div, main, footer { padding: 16px 12px; }
    .controls { flex-wrap: wrap; row-gap: 0; }
    .controls input { flex-basis: 100%; order: -1; }
}
@media print { nav, figcaption a, .controls button, .controls input { display: none; } pre { max-height: none; } }
)";

/// Gives each figure's link the figure's own data, so that the page holds every figure once, and lets a link
/// to a folded section open it.
inline constexpr std::string_view page_script = R"(
for (const link of document.querySelectorAll("figure a[download]")) {
    link.href = link.closest("figure").querySelector("img").src;
}
for (const link of document.querySelectorAll("nav a")) {
    link.onclick = () => document.querySelector(link.hash).closest("details")?.setAttribute("open", "");
}
)";

} // namespace meniscus::report
