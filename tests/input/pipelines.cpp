/// What a pipeline file means: defaults, formulas, layers, and its resolved form.
#include "folder.hpp"

#include "input/document.hpp"
#include "input/pipeline.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <random>

using namespace meniscus;
using namespace meniscus::testing;

namespace {

/// A section of the resolved pipeline, on one line.
std::string section(const Pipeline& pipeline, const std::string& key) {
    const Node tree = parse_document(pipeline.resolved);
    return one_line(Value(tree).at(key).node());
}

/// Makes up valid pipelines that use every kind of value.
class Inventor {
public:
    explicit Inventor(unsigned seed) : random_(seed) {}

    std::string pipeline() {
        dimension_ = 2 + pick(2);
        std::string text = fmt::format("format: 1\ntitle: {}\nparameters: {{a: -b / 3, b: {}, h: {}e{}}}\n",
                                       one_of({"'null'", "'a: [b, #c'", "\"two\\nlines\\n\"", "'- \"é\" \\'", "''"}),
                                       number(), number(), pick(12) - 9);
        text += fmt::format("grid: {{size: {}, cells: {}, origin: {}}}\nboundaries:\n", vector("23 * h"), vector("23"),
                            vector("a * h"));
        for (int axis = 0; axis < dimension_; ++axis) {
            const std::string inflow =
                "{high: outflow, low: {type: inflow, velocity: " + vector("'max(a, t) * x'") + "}}";
            text += fmt::format("  {}: {}\n", "xyz"[axis],
                                one_of({"periodic", "slip", "no-slip", "{low: outflow, high: outflow}", inflow}));
        }
        text += fmt::format("fluids: {{ambient: &f {{density: {}, viscosity: b}}, droplet: *f, surface_tension: {}}}\n"
                            "gravity: {}\ninitial: {{velocity: {}}}\nlevel_sets: {}\n",
                            number(), number(), vector("a"), vector("a^2 * sin(pi * y)"),
                            one_of({"single", "per-droplet"}));
        text += fmt::format(
            "time: {{end: {}, dt: {}, max_steps: {}}}\noutput: {{fields_every: {}, checkpoint_every: {}}}\n", number(),
            interval(), one_of({"off", "1e6"}), interval(), interval());
        text += fmt::format("stages:\n  z: {}\n  flow: {{plugin: prescribed-velocity, velocity: {}, after: z}}\n"
                            "  push: {{plugin: body-force, force: {}, every: {}}}\ndroplets:\n",
                            one_of({"off", "icls", "hamilton-jacobi"}), vector("a - x"), vector(number()), 1 + pick(9));
        text += fmt::format("  - random: {{count: 3, radius: {{min: h, max: 2 * h}}, seed: {}}}\n", pick(1000));
        for (int i = pick(4); i > 0; --i) {
            text += "  - " + droplet() + "\n";
        }
        return text;
    }

private:
    int pick(int count) { return static_cast<int>(random_() % count); }
    std::string one_of(const std::vector<std::string>& choices) { return choices[random_() % choices.size()]; }
    std::string number() { return fmt::format("{}", 1 + static_cast<double>(random_()) / 3e9); }
    std::string interval() { return one_of({"off", "null", number(), "b / 7"}); }
    [[nodiscard]] std::string vector(const std::string& entry) const {
        return "[" + repeated(entry + ", ", dimension_ - 1) + entry + "]";
    }
    std::string droplet() {
        return one_of({"sphere: {center: " + vector("a * h") + ", radius: b * h}",
                       "ellipsoid: {center: " + vector(number()) + ", radii: " + vector("h / 3") + "}",
                       "{expression: x - a, redistance: " + one_of({"no", "yes"}) + "}",
                       "lattice: {counts: " + vector("2") + ", radius: h}",
                       "table: \"x,y,z,radius\\n" + number() + ",-1e-7,0," + number() + "\""});
    }

    std::mt19937 random_;
    int dimension_ = 2;
};

void check_same_numbers(const Pipeline& a, const Pipeline& b) {
    CHECK(a.title == b.title);
    CHECK(a.problem.spacing == b.problem.spacing);
    CHECK(a.problem.origin == b.problem.origin);
    CHECK(a.problem.gravity == b.problem.gravity);
    CHECK(a.diagnostics_every == b.diagnostics_every);
    CHECK(a.checkpoint_minutes == b.checkpoint_minutes);
    CHECK(a.initial_velocity[1]({0.1, 0.2, 0.3}) == b.initial_velocity[1]({0.1, 0.2, 0.3}));
    REQUIRE(a.droplets.size() == b.droplets.size());
    for (std::size_t i = 0; i < a.droplets.size(); ++i) {
        if (std::holds_alternative<Sphere>(a.droplets[i].shape)) {
            CHECK(sphere(a, i).center == sphere(b, i).center);
            CHECK(sphere(a, i).radius == sphere(b, i).radius);
        }
    }
}

} // namespace

TEST_CASE("a file's values reach the problem, and what it leaves out has its default") {
    const Folder folder;
    const Pipeline pipeline = folder.load(bubble);
    CHECK(pipeline.name == "drop");
    CHECK(pipeline.problem.cells == Cell{8, 16, 1});
    CHECK(pipeline.problem.spacing == 0.125);
    CHECK(pipeline.problem.sides[1][1].type == SideType::no_slip);
    CHECK(pipeline.problem.fluids.value_or(Fluids{}).droplet.density == 100);
    CHECK(pipeline.problem.level_sets == 1);
    CHECK(sphere(pipeline, 0).radius == 0.25);
    CHECK(section(pipeline, "output") ==
          "{diagnostics_every: 0.03, fields_every: 0.75, checkpoint_every: end, checkpoint_minutes: 10}");
    CHECK(pipeline.warnings.empty());
    CHECK_FALSE(pipeline.problem.buoyancy_only);
    CHECK(folder.load(bubble, {"boundaries.y=periodic"}).problem.buoyancy_only);
    CHECK_FALSE(folder.load(bubble, {"output.checkpoint_every=false"}).checkpoint_minutes);
    CHECK(folder.load(bubble, {"droplets=[]"}).problem.fluids.value_or(Fluids{}).droplet.density == 1000);
}

TEST_CASE("formulas follow the rules of arithmetic") {
    CHECK(Expression("pi")({}) == std::numbers::pi);
    CHECK(Expression("-2^2 + 2^3^2")({}) == 508);
    CHECK(Expression("a^2 - a", {{"a", -3}})({}) == 12);
    CHECK(Expression("010 + 1.0D1 * .5 + 2.")({}) == 17);
    CHECK(Expression("x < y && t >= 1 ? floor(z) : max (x, y)")({1, 2, 3.5}, 1) == 3);
    CHECK(Expression("log(exp(2))")({}) == doctest::Approx(2).scale(0));
    CHECK(Expression("sin(t)").depends_on_time());
    CHECK_FALSE(Expression("sin(t)").depends_on_position());
    CHECK(Expression("z").depends_on_position());
    CHECK_THROWS_AS(Expression("w"), InputError);
}

TEST_CASE("any number but 0 is true, whether it is a constant or a variable") {
    CHECK(Expression("0.5 && 1")({}) == 1);
    CHECK(Expression("0 || a", {{"a", -0.25}})({}) == 1);
    CHECK(Expression("0.5 && 0")({}) == 0);
    CHECK(Expression("x && 1")({0.5, 0, 0}) == 1);
    CHECK(Expression("x + (0.5 && 0.5)")({2, 0, 0}) == 3);
}

TEST_CASE("maps merge key by key, lists are replaced, and later layers win") {
    const Folder folder;
    folder.write("lib/bubble.yaml", bubble);
    folder.write("lib/fine.yaml", "format: 1\nparameters: {n: 16}\ndroplets: [file: drops.csv]\n");
    folder.write("lib/drops.csv", "x,y,radius\n0.5,1.5,0.125\n");
    const std::string text = "format: 1\nextends: [lib/bubble.yaml, lib/fine]\ntime: {dt: 0.5}\nstages:\n";
    const Pipeline pipeline =
        folder.load(text, {"time={safety: 0.5}", "droplets.1.sphere={center: [0, 0], radius: R}"});
    CHECK(pipeline.problem.cells == Cell{16, 32, 1});
    CHECK(section(pipeline, "time") == "{end: 3, max_steps: off, dt: 0.5, safety: 0.5}");
    CHECK(pipeline.stages.size() == 2);
    CHECK(sphere(pipeline, 0).radius == 0.125);
    CHECK(sphere(pipeline, 1).radius == 0.25);

    CHECK(folder.load(text, {"extends=" + (folder / "lib/bubble").string()}).problem.cells == Cell{8, 16, 1});
    CHECK_FALSE(folder.load(text, {"time.dt=null"}).fixed_dt);
    CHECK(section(folder.load(text, {"boundaries.y.high.velocity=[R, 0]"}), "boundaries") ==
          "{x: slip, y: {low: no-slip, high: {type: no-slip, velocity: [0.25, 0]}}}");
}

TEST_CASE("a base that several files share applies once, unless a list names it again") {
    const Folder folder;
    folder.write("base.yaml", bubble);
    folder.write("often.yaml", "format: 1\nextends: base\nstages: {correction: {every: 1}}\ntime: {end: 1}\n");
    folder.write("sub/fine.yaml", "format: 1\nextends: ../base.yaml\nparameters: {n: 16}\n");
    folder.write("long.yaml", "format: 1\nextends: sub/fine\ntime: {end: 2}\n");
    folder.write("undone.yaml", "format: 1\nextends: [often, base]\n");
    const auto outcome = [&](const std::string& list) {
        const Pipeline pipeline = folder.load("format: 1\nextends: " + list);
        return std::tuple{pipeline.stages.back().every, pipeline.problem.cells[0], pipeline.problem.end_time};
    };
    CHECK(outcome("[often, sub/fine]") == std::tuple{1, 16, 1.0});
    CHECK(outcome("[often, long]") == std::tuple{1, 16, 2.0});
    CHECK(outcome("[long, often]") == std::tuple{1, 16, 1.0});
    CHECK(outcome("[base, often, long]") == std::tuple{1, 16, 2.0});
    CHECK(outcome("[often, base]") == std::tuple{10, 8, 3.0});
    CHECK(outcome("[often, undone]") == std::tuple{10, 8, 3.0});
}

TEST_CASE("a message about what a shipped file says points into the user's") {
    const Folder folder;
    const std::string text = "format: 1\nextends: cases/hysing-1\nstages: {correction: {every: 2}}\n";
    const auto where = [&](const std::string& id, const Overrides& overrides = {}) {
        const Pipeline pipeline = folder.load(text, overrides);
        return std::ranges::find(pipeline.stages, id, &StageEntry::id)->where;
    };
    CHECK(where("advection").ends_with("drop.yaml:2:10: in methods/default: stages.advection"));
    CHECK(where("correction").ends_with("drop.yaml:3:22: stages.correction"));
    CHECK(where("advection", {"extends=cases/hysing-1"}) == "--set: in methods/default: stages.advection");
    check_holds(folder.refusal(text + "parameters: {n: -1}"), "drop.yaml:2:10: in cases/hysing-1: grid.cells.0: ");
    check_holds(folder.refusal(replaced(text, "correction: {every: 2}", "a: min-gap")), "drop.yaml:3:13: stages.a: ");
}

TEST_CASE("every file states its own format") {
    const Folder folder;
    folder.write("whole.yaml", bubble);
    folder.write("part.yaml", "time: {end: 1}\n");
    check_holds(folder.refusal("extends: whole\n"), "drop.yaml:1:1: the key 'format' is missing");
    check_holds(folder.refusal("format: 1\nextends: [whole, part]\n"), "part.yaml:1:1: the key 'format' is missing");
}

TEST_CASE("naming another plugin drops the old one's parameters, and keeps the schedule") {
    const Folder folder;
    const auto stages = [&](const Overrides& overrides) { return section(folder.load(bubble, overrides), "stages"); };
    check_holds(stages({"stages.correction=houc5"}), "correction: {plugin: houc5,");
    check_holds(stages({"stages.correction=houc5"}), "every: 10, after: [advection]}");
    check_holds(stages({"stages.correction=icls"}), "speed: curvature");
    check_holds(stages({"stages.correction=houc5", "stages.correction.plugin=icls"}), "speed: uniform");
    CHECK(folder.load(bubble, {"stages.advection.every=2"}).stages.at(0).every == 2);
    CHECK(folder.load(bubble, {"stages.advection=false"}).stages.at(0).after.empty());
}

TEST_CASE("an override that changes nothing gets a warning") {
    const Folder folder;
    check_holds(folder.load(bubble, {"stages.corection=off"}).warnings.at(0), "Did you mean 'correction'?");
    check_holds(folder.load(bubble, {"stages.correction=off", "stages.correction.speed=uniform"}).warnings.at(0),
                "the stage is off");
    check_holds(folder.load(bubble, {"droplets=[]", "parameters.R=1"}).warnings.at(0),
                "no formula uses this parameter");
}

TEST_CASE("null restores the surface tension's default, with its warning") {
    const Pipeline pipeline = Folder().load(bubble, {"fluids.surface_tension=null"});
    CHECK(pipeline.problem.fluids.value_or(Fluids{}).surface_tension == 0);
    check_holds(pipeline.warnings.at(0), "there is no 'surface_tension', so it is 0.");
}

TEST_CASE("a user's plugin wins over a shipped plugin or a built-in shape, with a warning") {
    const Folder folder;
    const std::filesystem::path shipped = Catalog().get("weno5")->path;
    std::filesystem::copy_file(shipped, folder / "weno5.so");
    std::filesystem::copy_file(ELLIPSOID_PLUGIN, folder / "ellipsoid.so");
    folder.write("drop.yaml", bubble);
    const Pipeline pipeline = load_pipeline(folder / "drop.yaml", {"droplets=[ellipsoid: {}, ellipsoid: {}]"},
                                            Catalog({folder.path(), shipped.parent_path()}));
    CHECK(pipeline.stages.at(0).plugin->path == folder / "weno5.so");
    CHECK(std::holds_alternative<PluginUse>(pipeline.droplets.at(0).shape));
    REQUIRE(pipeline.warnings.size() == 2);
    check_holds(pipeline.warnings[0],
                (folder / "weno5.so").string() + " is used in place of the shipped plugin " + shipped.string());
    check_holds(pipeline.warnings[1], "ellipsoid.so is used in place of the built-in shape 'ellipsoid'");
}

TEST_CASE("inflows that cancel need no outflow") {
    const std::string inflow = "{type: inflow, velocity: [y * (2 - y), 0]}";
    const Pipeline pipeline = Folder().load(bubble, {"boundaries.x.low=" + inflow, "boundaries.x.high=" + inflow});
    CHECK(pipeline.problem.sides[0][1].velocity[0]({1, 1, 0}) == 1);
}

TEST_CASE("a resolved shape shows a change in a parameter that it uses") {
    const Overrides layer{"droplets=[expression: y - R]", "parameters.R=0.5"};
    CHECK(section(Folder().load(bubble, layer), "droplets") == "[{expression: y - 0.5, redistance: true}]");
}

TEST_CASE("a resolved pipeline reads back as itself") {
    const Folder folder;
    for (unsigned seed = 0; seed < 60; ++seed) {
        const std::string text = Inventor(seed).pipeline();
        INFO(text);
        const Pipeline first = folder.load(text);
        const Pipeline second = folder.load(first.resolved);
        CHECK(second.resolved == first.resolved);
        check_same_numbers(first, second);
    }
}

TEST_CASE("a resolved pipeline with 100,000 listed droplets needs no other file") {
    std::string list = "x,y,radius\n";
    for (int i = 1; i <= 100'000; ++i) {
        list += fmt::format("{},{},{}\n", std::sin(i), std::cos(i), 1.0 / i);
    }
    const Folder folder;
    folder.write("list.csv", list);
    const Pipeline pipeline =
        Folder().load(folder.load(bubble, {"droplets=[file: " + (folder / "list.csv").string() + "]"}).resolved);
    CHECK(pipeline.resolved.find("list.csv") == std::string::npos);
    CHECK(sphere(pipeline, 99'999).center == Vector{std::sin(100'000), std::cos(100'000), 0});
}
