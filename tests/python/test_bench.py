"""Each kind of field, parameter and hook, on the bench and on any number of ranks."""

import re
from pathlib import Path

import numpy as np
import pytest

import meniscus
from meniscus import Bench, fields

PLANE = {"size": [1, 1.5], "cells": [32, 48]}
DISK = [{"sphere": {"center": [0.9, 0.7], "radius": 0.3}}]


def bench_of(stage, grid=PLANE, droplets=(), **stages):
    return Bench({"grid": grid, "droplets": list(droplets), "stages": {"tried": stage, **stages}})


def test_views_share_the_memory_of_the_fields_and_have_their_ghost_cells(script):
    bench = bench_of(script("""
        def describe(d):
            d.reads(fields.pressure, reach=1)
            d.writes(fields.vector("slope"))

        def advance(self, step):
            p, grid = step.read(fields.pressure, ghosts=1), step.grid
            assert np.shares_memory(p, step.read(fields.pressure)) and not p.flags.writeable
            for axis, slope in enumerate(step.write(fields.vector("slope"))):
                slope[...] = grid.shifted(p, axis, 1) - grid.shifted(p)
        """), {"size": [4, 6, 9], "cells": [4, 6, 9]})

    def p(x, y, z):
        return np.sin(np.pi * x / 2) + 2 * np.cos(np.pi * y / 3) + 3 * np.sin(2 * np.pi * z / 9)

    bench.field(fields.pressure)[...] = p(*bench.grid.centers())
    bench.advance(1)
    half = np.eye(3) / 2
    assert bench.error(fields.vector("slope"), lambda *x: [p(*(x + h)) - p(*(x - h)) for h in half]) < 1e-13


def test_parameters_have_their_types_and_bounds(script):
    stage = script("""
        def describe(d):
            d.parameter("count", int, "", at_least=1)
            d.parameter("way", meniscus.Vector((1, 2)), "")
            d.parameter("heat", meniscus.Formula("2 * x"), "")
            d.parameter("wind", meniscus.Formulas, "")
            d.parameter("sizes", [1.5], "")
            d.parameter("table", bytes, "")
            d.parameter("loud", False, "")
            d.choice("law", ["linear", "cubic"], "")

        def __init__(self, setup):
            get = setup.parameter
            setup.warn(repr([get(name) for name in ("count", "way", "sizes", "table", "loud", "law")]))
            setup.warn(repr([get("heat")(np.array([1, 2])).tolist(), float(get("wind")[1](0, 3, t=2))]))
        """, count="2 * 3", wind=[0, "y * t"], table=Path("table.txt"), law="cubic")
    Path("table.txt").write_text("abc")
    first, second = bench_of(stage).warnings
    assert first.endswith("[6, (1.0, 2.0), [1.5], b'abc', False, 'cubic']")
    assert second.endswith("[[2.0, 4.0], 6.0]")
    with pytest.raises(meniscus.InputError, match="must be at least 1"):
        bench_of({**stage, "count": 0})
    with pytest.raises(meniscus.InputError, match="Did you mean 'loud'"):
        bench_of({**stage, "lout": True})


def test_a_stage_grows_a_droplet_past_its_first_window_and_coats_it(script):
    bench = bench_of(script("""
        def describe(d):
            d.updates(fields.level_set, precedence.advection, reach=1)
            d.writes(fields.band("height"))

        def advance(self, step):
            for patch in step.write(fields.level_set).patches:
                x, y = patch.centers()
                patch.phi = np.hypot(x - 0.9, y - 0.7) - 0.1 - step.time - step.dt
                step.write(fields.band("height"))[patch] = y

        def measure(self, sample):
            droplets = sample.read(fields.level_set)
            sample.report_droplets("x", droplets.gather({n: x[0] for n, x in droplets.centroids().items()}))
        """), droplets=[{"sphere": {"center": [0.9, 0.7], "radius": 0.1}}])
    bench.advance(0.01, 30)
    assert bench.error(fields.level_set, lambda _, x, y: np.hypot(x - 0.9, y - 0.7) - 0.4) < 1e-14
    assert bench.error(fields.band("height"), lambda _, x, y: y) == 0
    assert bench.measure_droplets("x") == pytest.approx([0.9], abs=1e-4)
    with pytest.raises(meniscus.RunError, match="out of its band"):
        bench_of(script("""
            def describe(d):
                d.updates(fields.level_set, precedence.advection)

            def advance(self, step):
                for patch in step.write(fields.level_set).patches:
                    patch.phi -= 1
            """), droplets=DISK).advance(0.01)


def test_a_curvature_and_a_tension_in_python_give_the_jumps_of_the_shipped_ones(script):
    fluids = {"ambient": {"density": 1, "viscosity": 1}, "surface_tension": 2}
    exact = script("""
        def describe(d):
            d.reads(fields.level_set)
            d.updates(fields.curvature, 0)

        def advance(self, step):
            faces = step.write(fields.curvature).faces()
            faces["curvature"] = 5
            step.write(fields.curvature).replace(faces)
        """)
    tension = script("""
        def describe(d):
            d.reads(fields.curvature)
            d.adds_to(fields.jump)

        def advance(self, step):
            faces = step.read(fields.curvature).faces()
            for axis in range(2):
                own, jumps = faces[faces["axis"] == axis], np.zeros(step.grid.shape)
                jumps[tuple(own["cell"].T[:2])] = 2 * own["curvature"] * np.sign(own["phi_low"] - own["phi_high"])
                step.write(fields.jump).add(axis, jumps)
        """)
    jumps = []
    for stage in (tension, {"plugin": "ghost-fluid", "net_force": "kept"}):
        bench = Bench({"grid": PLANE, "droplets": DISK, "fluids": fluids,
                       "stages": {"curvature": "central", "exact": exact, "tension": stage}})
        bench.advance(0.001)
        jumps.append([bench.field(fields.jump).along(axis) for axis in range(2)])
    assert np.array_equal(*jumps)
    assert bench.grid.ranks.max(np.abs(jumps).max()) == 10


def test_materials_sums_limits_and_tables(script):
    bench = bench_of(script("""
        def describe(d):
            d.writes(fields.density)
            d.adds_to(fields.driving_force)

        def limit(self, step, time_step):
            time_step.limit("own", 0.5 + step.grid.ranks.rank)

        def is_due(self, step):
            return step.number == 2 and step.grid.ranks.is_root

        def advance(self, step):
            rho = step.write(fields.density)
            rho.reset(7)
            rho.excess = step.number * step.grid.centers()[0]
            step.write(fields.driving_force)[1] += 3

        def measure(self, sample):
            sample.report_table("pairs", {"a": [1, 2], "b": np.array([3, 4])})
        """, every=100))
    assert bench.limits() == {"own": 0.5}
    bench.advance(0.1, 3)
    assert np.allclose(bench.field(fields.density).values(), 7 + 2 * bench.grid.centers()[0])
    assert list(bench.field(fields.driving_force)) == [0, 3]
    assert list(bench.measurements().tables["pairs"]["b"]) == [3, 4]


@pytest.mark.parametrize("statement, message", [
    ("self.old = step.read(fields.pressure)[1:]", "has kept a view"),
    ("step.read(fields.pressure)[...] = 0", "read-only"),
    ("step.write(fields.pressure)", "declares no port"),
    ("step.read(fields.density)", "declares no port"),
    ("step.read(fields.pressure, ghosts=1)", "with reach=1"),
    ("self.last = getattr(self, 'last', step); self.last.time", "only until the hook returns"),
    ("step.write(fields.velocity)[0] = np.sqrt(-1 + 0 * step.read(fields.pressure))", "'tried' made 'velocity'"),
])
@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_slip_is_named(script, statement, message):
    bench = bench_of(script(f"""
        def describe(d):
            d.reads(fields.pressure)
            d.updates(fields.velocity, precedence.forces)

        def advance(self, step):
            if step.number > 0:
                {statement}
        """))
    with pytest.raises(meniscus.RunError, match=message):
        bench.advance(0.001, 3)


def test_a_misspelt_hook_gets_a_warning(script):
    assert "Did you mean 'advance'" in bench_of(script("def advanse(self, step): pass")).warnings[0]


def test_the_precedences_are_those_of_the_header():
    header = (Path(__file__).parents[2] / "framework/include/meniscus/ports.hpp").read_text()
    numbers = {name: int(value) for name, value in re.findall(r"inline constexpr int (\w+) = (\d+);", header)}
    assert numbers == {name: value for name, value in vars(meniscus.precedence).items() if isinstance(value, int)}
