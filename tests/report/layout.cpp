#include "contains.hpp"
#include "report/page.hpp"
#include "report_of.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

using namespace meniscus;
using namespace meniscus::report;
using testing::contains;
using testing::report_of;
using testing::ScratchFolder;

namespace {

enum class Shown { nowhere, openly, folded };

Shown place_of(const std::string& page, const std::string& figure) {
    const std::size_t at = page.find("download=\"" + figure + ".svg\"");
    return at == std::string::npos ? Shown::nowhere : at < page.find("<details>") ? Shown::openly : Shown::folded;
}

} // namespace

TEST_CASE("Warnings come first, then the user's own plots and the droplets', and the rest is folded away") {
    const ScratchFolder run;
    run.write("summary.json", R"({"warnings": ["Too coarse"], "metrics": {"mean": null}})");
    run.write("pipeline.yaml", "file: {name: a.csv, text: radius 0.125}\n");
    run.write("diagnostics.csv", "step,time,dt,kinetic_energy,volume_error,averaged_time,sway,in_flow_rate\n"
                                 "0,0,1,0,0,0,1,1\n1,1,2,1,1e-6,0.5,2,1.000000000000001\n");
    const std::string droplets = "step,time,droplet,area,y,deformation,major_axis,angle\n0,0,0,1,0,0,1,0\n";
    run.write("droplets.csv", droplets + "1,1,0,2,1,0.2,1.2,35\n");
    const std::string page = report_of(run);
    for (const char* figure : {"sway", "droplet-y", "droplet-deformation", "droplet-angle", "volume_error"}) {
        CHECK_MESSAGE(place_of(page, figure) == Shown::openly, figure);
    }
    for (const char* figure : {"dt", "kinetic_energy", "averaged_time", "in_flow_rate", "droplet-major_axis"}) {
        CHECK_MESSAGE(place_of(page, figure) == Shown::folded, figure);
    }
    CHECK(page.find("Too coarse") < page.find("sway.svg"));
    CHECK(page.find("sway.svg") < page.find("volume_error.svg"));
    CHECK(contains(page, "</div>\n</details>\n<details><summary>"));
    CHECK(contains(page, "text: radius 0.125}\n</pre>\n</details>\n</main>"));

    run.write("droplets.csv", droplets + "1,1,0,2,1,0.2,1.2,90\n");
    CHECK(place_of(report_of(run), "droplet-angle") == Shown::folded);

    remove(run / "droplets.csv");
    run.write("summary.json", R"({"status": "failed"})");
    const std::string failed_flow = report_of(run);
    CHECK(place_of(failed_flow, "kinetic_energy") == Shown::openly);
    CHECK(place_of(failed_flow, "dt") == Shown::openly);
}

TEST_CASE("Probes are curves over time, however many there are") {
    for (const int count : {1, 12, 30}) {
        const ScratchFolder run;
        run.write("summary.json", "{}");
        std::string rows = "step,time,probe,u,v,w,pressure,phi\n";
        for (int row = 0; row < 3 * count; ++row) {
            rows += fmt::format("{0},{0},{1},{2},1,0,nan,-{2}\n", row / count, row % count, row);
        }
        run.write("probes.csv", rows);
        const std::string page = report_of(run);
        CHECK(place_of(page, "probes-u") == Shown::openly);
        CHECK(place_of(page, "probes-w") == Shown::nowhere);
        CHECK(place_of(page, "probes-pressure") == Shown::nowhere);
        const std::string svg = run.read("figures/probes-phi.svg");
        CHECK(contains(svg, ">time<"));
        CHECK(contains(svg, ">probe 11<") == (count == 12));
        CHECK(contains(svg, ">range of 30 probes<") == (count == 30));
    }
}

TEST_CASE("A mean profile is plotted once it has values") {
    const ScratchFolder run;
    run.write("summary.json", "{}");
    const std::string early = "step,time,y,u,mean_u\n0,0,0,0,nan\n0,0,1,1,nan\n";
    run.write("profiles_y.csv", early);
    CHECK(place_of(report_of(run), "profiles_y-mean_u") == Shown::nowhere);
    run.write("profiles_y.csv", early + "9,2,0,0,0\n9,2,1,3,2\n");
    CHECK(place_of(report_of(run), "profiles_y-mean_u") == Shown::openly);
    CHECK(!contains(run.read("figures/profiles_y-mean_u.svg"), ">t = 0<"));
}

TEST_CASE("Plots that would make a page too large are only files") {
    const ScratchFolder run;
    Page page("run", "", "");
    for (int n = 0; n < 10; ++n) {
        page.plot(std::to_string(n), {"x", "y", {{"", {0, 1}, {2, 3}}}}, "");
    }
    page.write(run.path(), 60'000);
    const std::string html = run.read("report.html");
    CHECK(html.size() <= 60'000);
    CHECK(place_of(html, "0") == Shown::openly);
    CHECK(place_of(html, "9") == Shown::nowhere);
    CHECK(contains(html, "of the 10 plots"));
    CHECK(run.has("figures/9.svg"));
}
