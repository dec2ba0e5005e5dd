/// A grid that is split in two directions, into parts far thinner than a droplet.
#include "workspace.hpp"

using namespace meniscus::testing;

namespace {

constexpr const char* doublet = R"(format: 1
extends: methods/default
grid: {size: [1.7, 2.9, 1.9], cells: [17, 29, 19]}
boundaries: {x: periodic, y: periodic, z: {low: no-slip, high: {type: no-slip, velocity: [0, 1, 0]}}}
fluids:
  ambient: {density: 1, viscosity: 0.01}
  droplet: {density: 0.8, viscosity: 0.02}
  surface_tension: 0.05
initial: {velocity: [0.3, z / 1.9, 0]}
droplets:
  - sphere: {center: [0.13, 0.21, 0.87], radius: 0.52}
  - sphere: {center: [0.29, 1.37, 1.04], radius: 0.49}
time: {end: 1, max_steps: 12}
output: {diagnostics_every: 1, fields_every: 1, checkpoint_every: off}
stages:
  projection: fast-p-star
  depletion: {plugin: depletion, osmotic_pressure: 0.05, micelle_radius: 0.2}
)";

} // namespace

TEST_CASE("16 ranks, four along y and four along z, agree with one to 1e-9") {
    const Workspace one;
    const Workspace sixteen;
    one.write("case.yaml", doublet);
    sixteen.write("case.yaml", doublet);
    expect(one.run(), 0);
    expect(sixteen.run("--ranks 16 --set grid.ranks=[1,4,4]"), 0);
    CHECK(sixteen.summary("/ranks") == "16");
    expect_agreement(sixteen, one, "000001.h5");
}
