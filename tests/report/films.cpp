#include "contains.hpp"
#include "frames.hpp"
#include "report/sections.hpp"
#include "report/viewpoint.hpp"
#include "report_of.hpp"

#include <doctest/doctest.h>
#include <fmt/format.h>

#include <cmath>
#include <random>

using namespace meniscus;
using namespace meniscus::report;
using testing::contains;
using testing::report_of;
using testing::ScratchFolder;

namespace {

/// Frames are numbered from 1, since each is first written as 0.
void add_frame(const ScratchFolder& run, const Cell& cells, const testing::FieldFormulas& fields) {
    const std::size_t number = frame_files(run.path()).size() + 1;
    testing::write_frame(run.path(), cells, 1, fields);
    rename(run / "fields/000000.h5", run / fmt::format("fields/{:06}.h5", number));
    run.write("summary.json", "{}");
}

/// A strip, which is quick to draw, with an interface that moves along it.
void add_strips(const ScratchFolder& run, int count) {
    for (int n = 0; n < count; ++n) {
        add_frame(run, {60, 2, 1}, {{"phi", [n](const Vector& x) { return x[0] - n; }}});
    }
}

int shots_in(const std::string& page) {
    int count = 0;
    for (std::size_t at = 0; (at = page.find("data:image/jpeg", at + 1)) != std::string::npos;) {
        ++count;
    }
    return count;
}

std::string film_page(const ScratchFolder& run, const FilmLimits& limits) {
    Page page("run", "", "");
    add_film(page, run.path(), 1, limits);
    page.write(run.path());
    return run.read("report.html");
}

/// No picture compresses worse.
Image noise() {
    Image image(64, 64);
    std::mt19937 random(1);
    for (int n = 0; n < 64 * 64; ++n) {
        image.at(n % 64, n / 64) = from_hex(random());
    }
    return image;
}

} // namespace

TEST_CASE("A film has a slider over its frames and a picture that needs no script, and is the same each time") {
    const ScratchFolder run;
    add_strips(run, 9);
    const std::string page = report_of(run);
    CHECK(shots_in(page) == 9);
    CHECK(contains(page, R"(<input type="range" aria-label="Frame" min="0" max="8")"));
    CHECK(contains(page, R"(src="data:image/png;base64,)"));
    CHECK(!contains(page, "The film shows"));
    CHECK(run.read("figures/final.png").substr(1, 3) == "PNG");
    CHECK(report_of(run) == page);
}

TEST_CASE("One readable frame is a picture with no controls, and the unreadable ones are one notice") {
    const ScratchFolder run;
    add_strips(run, 4);
    for (const char* name : {"fields/000001.h5", "fields/000003.h5", "fields/000004.h5"}) {
        run.write(name, "cut short");
    }
    const std::string page = report_of(run);
    CHECK(contains(page, "3 pictures are missing"));
    CHECK(contains(page, ">t = 0.5</output>"));
    CHECK(!contains(page, "<input"));
    CHECK(!contains(page, "The film shows"));
    run.write("fields/000002.h5", "cut short");
    CHECK(!contains(report_of(run), "<figure"));
}

TEST_CASE("A reel gives up quality before frames, and then keeps as many as fit, evenly from first to last") {
    const Image image = noise();
    const auto shots_within = [&](std::size_t budget) {
        Reel reel(budget);
        for (int n = 499; n >= 0; --n) {
            reel.prepend(image, n);
        }
        return reel.shots();
    };
    const std::vector<Shot> fine = shots_within(10'000'000);
    const std::vector<Shot> coarse = shots_within(1'500'000);
    REQUIRE(fine.size() == 500);
    REQUIRE(coarse.size() == 500);
    CHECK(coarse[0].jpeg.size() < fine[0].jpeg.size() / 2);

    const std::vector<Shot> few = shots_within(200'000);
    const std::size_t size =
        player({"", 64, 64, 499, few}, "", "").size() - player({"", 64, 64, 499, {{}, {}}}, "", "").size();
    CHECK(size <= 200'000);
    CHECK(size > 190'000);
    CHECK(few.front().time == 0);
    CHECK(few.back().time == 499);
    for (std::size_t n = 1; n < few.size(); ++n) {
        CHECK(std::abs(few[n].time - few[n - 1].time - 499 / (static_cast<double>(few.size()) - 1)) < 1);
    }
    CHECK(shots_within(100).empty());
}

TEST_CASE("A film stays within its limits on bytes, reading and drawing, and says what it leaves out") {
    const ScratchFolder run;
    add_strips(run, 40);
    const auto expect_part = [&](const FilmLimits& limits, int fewest, int most) {
        const std::string page = film_page(run, limits);
        CHECK(shots_in(page) >= fewest);
        CHECK(shots_in(page) <= most);
        CHECK(contains(page, fmt::format("The film shows {} of the 40 frames", shots_in(page))));
        return page.size();
    };
    const std::size_t style_and_scripts = 10'000;
    CHECK(expect_part({.bytes = 20'000}, 5, 30) < 20'000 + style_and_scripts);
    expect_part({.reading = 0}, 6, 6);
    expect_part({.drawing = 0}, 2, 2);
    // Ten pictures of the least size.
    expect_part({.drawing = 10 * 3 * 432 * 14}, 10, 12);
}

TEST_CASE("All the frames of a film share the colour scale and the kind of view") {
    const ScratchFolder run;
    const auto solid = [](const Vector& x) { return 6 - x[1]; };
    add_frame(run, {8, 8, 8}, {{"phi", [](const Vector&) { return 5; }}, {"solid", solid}});
    for (const double coverage : {0.75, 0.25}) {
        add_frame(run, {8, 8, 8},
                  {{"phi", [](const Vector& x) { return x[0] - 3; }},
                   {"solid", solid},
                   {"coverage", [=](const Vector&) { return coverage; }}});
    }
    Viewpoint viewpoint(1);
    const auto files = frame_files(run.path());
    for (const auto& file : files) {
        viewpoint.survey(Frame(file));
    }
    CHECK(contains(viewpoint.keys(), "Coverage: 0.25 "));
    CHECK(viewpoint.read(Frame(files[1])).coverage.values.at(0) == 1);
    CHECK(viewpoint.read(Frame(files[2])).coverage.values.at(0) == 0);
    // The device is a box before its first droplet too.
    CHECK(viewpoint.read(Frame(files[0])).size() == std::array{8, 8, 8});
}

TEST_CASE("The upright axis is that of gravity at the start, which may be a formula, and the title stays") {
    const ScratchFolder run;
    add_frame(run, {2, 2, 30}, {{"phi", [](const Vector& x) { return x[2] - 3; }}});
    const auto picture_with = [&](const std::string& gravity) {
        run.write("pipeline.yaml", "title: Shaken\ngravity: " + gravity + "\n");
        CHECK(contains(report_of(run), "<p>Shaken</p>"));
        return run.read("figures/final.png");
    };
    const std::string standing = picture_with("[0, 0, -1]");
    CHECK(picture_with("[5 * sin(t), 0.1, -cos(t)]") == standing);
    CHECK(picture_with("[0, 0, -t]") == standing);
    CHECK(picture_with("[0, 0, unknown]") != standing);
}
