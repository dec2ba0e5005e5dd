/// Bad input is refused with a message that names the place and the cause.
#include "folder.hpp"

#include "input/limits.hpp"

using namespace meniscus;
using namespace meniscus::testing;

TEST_CASE("a mistake in a file is reported with its line, column and key") {
    struct Edit {
        const char* from;
        const char* to;
        const char* message;
    };
    const std::vector<Edit> edits{
        {"weno5", "wenno5", "drop.yaml:15:14: stages.advection: no plugin named 'wenno5'. Did you mean 'weno5'?"},
        {"speed:", "sped:",
         "drop.yaml:16:30: stages.correction.sped: unknown key 'sped'. Did you mean 'speed'?\n  valid keys: plugin, "
         "every, after, speed"},
        {"curvature", "curved",
         "16:37: stages.correction.speed: 'curved' is not a valid choice.\n  valid choices: uniform, curvature"},
        {"fluids", "fluid", "drop.yaml:7:1: fluid: unknown key 'fluid'. Did you mean 'fluids'?"},
        {"24.5", "24,5", "drop.yaml:10:20: fluids.surface_tension: '24,5' has a comma, which is ambiguous"},
        {"radius: R", "radius: 0,25",
         "droplets.0.sphere.25: unknown key '25'. If the comma before it is a decimal comma"},
        {"R: 0.25", "R: 0,25", "parameters.25: a parameter's name is a letter"},
        {"[0.5, 0.5]", "[0,5, 0,5]", "center: needs 2 entries, as the grid is 2D, but has 4. Every comma starts"},
        {"end: 3", "end:3", "A colon needs a space after it."},
        {"{end: 3}", "{end: }", "drop.yaml:13:8: time.end: the value is missing."},
        {"time: {end: 3}", "", "the key 'time' is missing."},
        {"{x: slip, y: no-slip}", "{x: slip}", "drop.yaml:6:1: boundaries: the key 'y' is missing."},
        {"  droplet: {density: 100, viscosity: 1}\n", "", "drop.yaml:7:1: fluids: the key 'droplet' is missing."},
        {"format: 1\n", "", "Begin the file with 'format: 1'."},
        {"format: 1", "format: 2\nnovelty: 1", "drop.yaml:1:9: format: format 2 is newer than this Meniscus"},
        {"time:", "grid: {}\ntime:", "drop.yaml:13:1: duplicate key 'grid': line 3 has it already."},
        {"time:", "---\ntime:", "drop.yaml:14:1: a second YAML document starts here"},
        {"{end: 3}", "&t {end: *t}", "drop.yaml:13:16: this alias stands inside its own anchor"},
        {"{end: 3}", "*nowhere", "drop.yaml:13:7: not valid YAML: the referenced anchor is not defined"},
        {"{end: 3}", "{<<: 3}", "drop.yaml:13:8: '<<' takes a map or a list of maps."},
        {"{end: 3}", "{end: 3", "is not closed"},
        {"format: 1", "```yaml\nformat: 1", "drop.yaml:1:1: not valid YAML: nothing can begin with the character here"},
        {"  size", "\tsize", "drop.yaml:4:1: the line is indented with a tab"},
        {"format: 1", "format: 1\nextends: drop.yaml",
         "the files extend one another in a cycle: drop.yaml -> drop.yaml"},
        {"format: 1", "format: 1\nextends: methods/defualt",
         "drop.yaml:2:10: extends: no file or shipped name 'methods/defualt'. Did you mean 'methods/default'?"},
        {"format: 1", "format: 1\nvary: {}", "this is a study, not a pipeline"},
        {"radius: R}", "radius: R}\n    radius: 2", "droplets.0.radius: an item holds one shape"},
    };
    const Folder folder;
    for (const Edit& edit : edits) {
        check_holds(folder.refusal(replaced(bubble, edit.from, edit.to)), edit.message);
    }
    check_holds(folder.refusal("# nothing\n"), "drop.yaml: the file is empty.");
    check_holds(folder.refusal(","), "drop.yaml:1:1: not valid YAML");
    check_holds(folder.refusal("PK\x03\x04"), "drop.yaml: this is not plain text");
    check_holds(folder.refusal("\xFF\xFE"
                               "f"),
                "damaged or cut short");
}

TEST_CASE("a bad value is refused with its key and the cause") {
    const std::vector<std::pair<const char*, const char*>> cases{
        {"time.end", "--set: 'time.end' is not KEY=VALUE"},
        {"time.end=.nan", "--set: time.end: '.nan' is not a finite number."},
        {"time.end=-.inf", "'-.inf' is not a finite number."},
        {"time.end=1/0", "'1/0' is not a finite number."},
        {"time.end=1e999", "beyond the range of double precision"},
        {"time.end=-1", "time.end: must be at least 0, but is -1."},
        {"time.end=3 s", "lacks an operator, such as '*', before 's'. Numbers take no units."},
        {"time.end=2R", "lacks an operator"},
        {"time.end=1..3", "lacks an operator"},
        {"time.end=2 – 1", "holds '–', which belongs in no number or formula."},
        {"time.end=2**3", "Write a power with '^'."},
        {"time.end=r", "'r' is not a number, nor one of the parameters. Did you mean 'R'?"},
        {"time.end=sine(1)", "there is no function 'sine'. Did you mean 'sin'?"},
        {"time.end=2 +", "'2 +' is no formula: unexpected end"},
        {"time.end=x", "cannot depend on x, y, z or t"},
        {"time.end=[1]", "expected a single value, but found a list."},
        {"time.dt=0", "time.dt: must be above 0, but is 0."},
        {"parameters={n: 2 * m, m: n}", "the parameters form a cycle: m -> n -> m."},
        {"parameters.x=1", "formulas already use x"},
        {"parameters.N=16", "neither has nor uses such a parameter. Did you mean 'n'?"},
        {"parameters.n=7.5", "grid.cells.0: must be a whole number from 1 to 16777216, but is 7.5."},
        {"grid.cells=[8, 8]", "cells must be cubes, but are 0.125 wide along x and 0.25 along y"},
        {"grid.cells=[3e9, 6e9]", "must be a whole number from 1 to 16777216"},
        {"grid={size: [1, 1, 1], cells: [1e7, 1e7, 1e7]}", "1e+21 cells are more than the limit"},
        {"grid.size=[1]", "needs 2 entries for 2D or 3 for 3D"},
        {"grid.band=2", "grid.band: must be at least 3"},
        {"boundaries.z=slip", "the grid is 2D, so it has no z boundaries"},
        {"boundaries.x=wall", "valid choices: periodic, slip, no-slip"},
        {"boundaries.x.low=periodic", "only one boundary is periodic"},
        {"boundaries.y.high.velocity=[1, 0.1]", "boundaries.y.high.velocity.1: a wall moves only along itself"},
        {"boundaries.y.high.velocity=[0, sin(t)]", "a wall moves only along itself"},
        {"boundaries.y.high.velocity=[sqrt(x - 1), 0]", "the formula is not finite at x = 0.0625, y = 2"},
        {"boundaries.x.low.velocity=[0, 1]", "only a no-slip wall and an inflow have a velocity"},
        {"boundaries.x.low=inflow", "an inflow needs its velocity"},
        {"boundaries.x.low={type: inflow, velocity: [y * t, 0]}", "the inflow has no way out"},
        {"fluids.ambient.density=0", "fluids.ambient.density: must be above 0"},
        {"level_sets=one", "valid choices: per-droplet, single"},
        {"buoyancy_only=maybe", "expected true or false"},
        {"initial.velocity=[x = 1, 0]", "has '='"},
        {"initial.velocity=[max(x, y)]", "put a formula that holds a comma in quotes"},
        {"droplets.3.sphere.radius=1", "droplets.3: this is a list of 1, numbered from 0."},
        {"droplets.0={spere: {}}", "no shape named 'spere'. Did you mean 'sphere'?\n  shapes: sphere, ellipsoid"},
        {"droplets.0={weno5: {}}", "no shape named 'weno5'."},
        {"droplets.0={expression: x - t}", "a shape is a formula in x, y and z, without t"},
        {"droplets.0.redistance=false", "only an 'expression' takes this key"},
        {"droplets.0={file: nowhere.csv}", "droplets.0.file: nowhere.csv: cannot read the file: No such file"},
        {"droplets.0={lattice: {counts: [1000, 1000], radius: R}}", "more than the limit of 500000 droplets"},
        {"droplets.0={random: {count: 1, radius: 0.6}}", "does not fit in the box along x"},
        {"droplets.0={random: {count: 1, radius: {min: 0.2, max: 0.1}}}", "radius.max: must be at least 0.2"},
        {"droplets.0={random: {count: 99, radius: 0.1}}", "the packing cannot be reached: 99 droplets fill 155.5%"},
        {"droplets.0={random: {count: 56, radius: 0.1, min_gap: 0}}", "the packing cannot be reached"},
        {"stages.corection.every=2",
         "the stage names no plugin: write PLUGIN, {plugin: PLUGIN, ...} or off. Did you mean 'correction'?"},
        {"stages.correction.every=0", "stages.correction.every: must be a whole number from 1"},
        {"stages.correction.after=[advect]", "no stage has the ID 'advect'."},
        {"stages.correction.after=correction", "a stage cannot come after itself"},
        {"stages.depletion=depletion", "the plugin 'depletion' needs its parameter 'osmotic_pressure'."},
        {"stages.depletion={plugin: depletion, osmotic_pressure: 1, micelle_radius: 0}",
         "micelle_radius: must be above 0"},
    };
    const Folder folder;
    for (const auto& [assignment, message] : cases) {
        check_holds(folder.refusal(bubble, {assignment}), message);
    }
}

TEST_CASE("a droplet list that could be misread is refused by line") {
    const std::vector<std::pair<const char*, const char*>> cases{
        {"1,2,3\n", "list.csv: no header names the columns x, y and radius; the first line is '1,2,3'."},
        {"x,y,size\n1,2,3\n", "list.csv:1: there is no radius or diameter among the columns"},
        {"x,y,radius\n", "list.csv:1: no droplet is listed"},
        {"x,y,X,radius\n1,2,3,4\n", "list.csv:1: two columns are named 'x'."},
        {"x,y,radius,,,\n0,5,0,5,0,1\n", "list.csv:2: the row has 6 fields, and the header 3. Decimal commas need ';'"},
        {"id x y radius note\n1 2 3 4\n", "list.csv:2: the row has 4 fields, and the header 5."},
        {"x,y,radius\n1,2,3\n\n1,,3\n", "list.csv:4: column 'y': the value is missing."},
        {"x,y,radius\n1,2,NaN\n", "list.csv:2: column 'radius': 'NaN' is not a finite number."},
        {"x,y,radius\n#DIV/0!,2,3\n1,2,3\n", "list.csv:2: column 'x': '#DIV/0!' is not a finite number."},
        {"id,x,y,radius\n#1,1,2,3\n", "list.csv:2: '#1' may be a label, or begin a comment."},
        {"x,y,radius\n1,2,-3\n", "column 'radius': must be above 0"},
        {"x,y,z,radius\n1,2,3,4\n", "column 'z': the grid is 2D, but z is 3."},
        {"x;y;radius\n1,234;2;3\n", "list.csv:2: '1,234' is ambiguous"},
        {"x;y;radius\n1.234;2;3\n", "list.csv:2: '1.234' is ambiguous"},
        {"x;y;radius\n1.234;2;3\n1;2;0,5\n", "list.csv:3: '0,5' has a comma, but '1.234' on line 2 has a point"},
        {"x;y;radius\n1.234,5;2;3\n", "Write thousands with no separator."},
        {"1,2,3\nx,y,radius\n4,5,6\n", "list.csv:1: this row stands above the header"},
        {"x,y,radius,note\n1,2,3,\"a\n4,5,6,b\n", "list.csv:2: a quote opens here and never closes."},
    };
    const Folder folder;
    for (const auto& [list, message] : cases) {
        folder.write("list.csv", list);
        check_holds(folder.refusal(bubble, {"droplets=[file: " + (folder / "list.csv").string() + "]"}), message);
    }
}

TEST_CASE("input past a limit is refused") {
    const Folder folder;
    check_holds(folder.refusal(repeated("[", 100'000)), "nest deeper than the limit of 64");
    check_holds(folder.refusal(std::string(input_limits::values + 1, '[')), "past the limit of 2000000 brackets");
    check_holds(folder.refusal(bubble, {"time.end=1" + repeated("+1", 6000)}), "longer than the limit");

    std::string laughs = "a0: &a0 " + repeated("ha", 500) + "\n";
    for (int i = 1; i < 12; ++i) {
        const std::string name = "a" + std::to_string(i);
        laughs.append(name).append(": &").append(name).append(" [");
        laughs.append(repeated("*a" + std::to_string(i - 1) + ", ", 10)).append("]\n");
    }
    check_holds(folder.refusal(laughs), "with its aliases expanded, the file is past the limit");

    folder.write("base.yaml", "format: 1\n");
    check_holds(folder.refusal("format: 1\nextends: [" + repeated("base, ", 65) + "]"),
                "past the limit of 64 extended files");
    std::filesystem::resize_file(folder / "base.yaml", input_limits::file_bytes + 1);
    check_holds(folder.refusal("format: 1\nextends: base"), "larger than the limit of 64 MiB");
}
