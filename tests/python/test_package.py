"""Running cases and studies, and loading their results."""

from pathlib import Path

import h5py
import numpy as np
import pytest

import meniscus


def test_a_dict_runs_with_paths_from_the_working_folder_and_numpy_values(bubbles, capsys):
    Path("drops.csv").write_text("x,y,radius\n0.5,0.5,0.25\n")
    bubbles["droplets"] = [{"file": "drops.csv"}]
    results = meniscus.run(bubbles, set={"gravity": np.array([0, -1.0]), "time.max_steps": np.int64(3)}, report=False)
    assert "Finished at" in capsys.readouterr().out
    assert results.folder == Path("out/pipeline").absolute()
    assert results.summary["steps"] == results.diagnostics.step.iloc[-1] == 3
    assert results.droplets.volume.iloc[0] == pytest.approx(np.pi / 16, rel=1e-3)
    assert results.events.empty and "event" in results.events
    with pytest.raises(meniscus.InputError, match="force=True"):
        meniscus.run(bubbles)
    with pytest.raises(meniscus.InputError, match="Did you mean 'end'"):
        meniscus.run(bubbles, set={"time.ned": 1}, out="other")


def test_the_fields_have_coordinates_and_are_read_only_when_selected(run):
    results = run({
        "extends": "methods/kinematic",
        "grid": {"size": [3, 2, 1], "cells": [12, 8, 4], "origin": [-1, 0, 5]},
        "boundaries": {"x": "periodic", "y": "periodic", "z": "periodic"},
        "time": {"end": 0.1, "dt": 0.01},
        "stages": {"flow": {"plugin": "prescribed-velocity", "velocity": ["0.1 * z", "0.2 * x", "0.3 * y"]},
                   "fields": {"extra": ["vorticity"]}}}, "out")
    frames = results.fields
    assert frames.velocity.dims == ("time", "z", "y", "x", "component")
    assert list(frames.time) == pytest.approx([0, 0.03, 0.05, 0.08, 0.1])
    assert abs(frames.velocity.sel(component="y") - 0.2 * frames.x).max() < 1e-15
    assert abs(frames.velocity.sel(component="x") - 0.1 * frames.z).max() < 1e-15
    assert np.allclose(frames.vorticity[0, 1:-1, 1:-1, 1:-1], [0.3, 0.1, 0.2])
    with h5py.File("out/fields/000003.h5") as file:
        chosen = frames.velocity.isel(time=[3, 1], x=slice(None, None, -2))
        assert np.array_equal(chosen[0], file["velocity"][...][:, :, ::-2])

    Path("out/fields/000001.h5").unlink()
    assert frames.velocity.isel(time=2).values.shape == (4, 8, 12, 3)
    with pytest.raises(meniscus.InputError, match="has been replaced"):
        frames.velocity.isel(time=1).load()


def test_extra_fields_and_probes_agree_with_the_tables(run, bubbles):
    bubbles["stages"] = {"fields": {"extra": ["vorticity", "density", "viscosity", "volume_fraction"]},
                         "probes": {"plugin": "probes", "points": [[12.5 / 24, 15.5 / 24]]}}
    results = run(bubbles, "out", ranks=2)
    last = results.fields.isel(time=-1)
    assert float(last.volume_fraction.sum()) / 24**2 == pytest.approx(results.diagnostics.volume.iloc[-1], rel=1e-12)
    for name, values in (("density", [100, 1000]), ("viscosity", [1, 10])):
        assert [last[name].min(), last[name].max()] == pytest.approx(values)
    u, v = (last.velocity.sel(component=axis) for axis in "xy")
    assert abs(last.vorticity - v.differentiate("x") + u.differentiate("y"))[1:-1, 1:-1].max() < 1e-12
    cell = last.isel(x=12, y=15)
    probe = results.tables["probes"].iloc[-1]
    assert list(probe[["u", "v", "w", "pressure", "phi"]]) == pytest.approx(
        [*cell.velocity.values, float(cell.pressure), float(cell.phi)])


def test_a_run_that_was_killed_loads_with_a_warning_and_without_its_half_row(run, bubbles):
    rows = len(run(bubbles, "out", {"time.max_steps": 10}).diagnostics)
    with open("out/diagnostics.csv", "a") as file:
        file.write("11,0.")
    summary = Path("out/summary.json")
    summary.write_text(summary.read_text().replace("finished", "running"))
    with pytest.warns(UserWarning, match="running"):
        assert len(meniscus.load("out").diagnostics) == rows


def test_results_of_the_first_release_load():
    study = meniscus.load_study(Path(__file__).parents[1] / "command/format-1/study")
    assert list(study.table.status) == ["finished"] * 2
    assert study["advection=weno5"].fields.phi.shape == (2, 32, 16)


def test_a_study_gives_its_table_and_its_runs():
    plan = {"pipeline": "cases/hysing-1", "set": {"time.max_steps": 2}, "vary": {"parameters.n": [16, 20]},
            "expect": {"steps": {"at_most": 1}}}
    with pytest.raises(meniscus.RunError, match="status 4"):
        meniscus.study(plan, quiet=True)
    study = meniscus.study(plan, strict=False, quiet=True)
    assert [study[name].summary["grid"] for name in study.table.variant] == [[16, 32], [20, 40]]
