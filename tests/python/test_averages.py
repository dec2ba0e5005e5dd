"""Averages over time, through restarts that change their start."""

import numpy as np
import pytest
import xarray
from pandas.testing import assert_frame_equal

SHEAR = {
    "extends": "methods/default",
    "parameters": {"settle": 0.2},
    "grid": {"size": [4, 4], "cells": [24, 24], "origin": [-2, -2]},
    "boundaries": {"x": "periodic", "y": {"low": "no-slip", "high": {"type": "no-slip", "velocity": [4, 0]}}},
    "fluids": {"ambient": {"density": 2, "viscosity": 1}, "droplet": {"density": 2, "viscosity": 1},
               "surface_tension": 5},
    "droplets": [{"sphere": {"center": [0, 0], "radius": 1}}],
    "initial": {"velocity": ["y + 2", 0]},
    "time": {"end": 3},
    "output": {"diagnostics_every": 0.1},
    "stages": {"stress": {"plugin": "wall-stress", "settle": "settle"},
               "profiles": {"plugin": "profiles", "settle": "settle"},
               "means": {"plugin": "time-average", "settle": "settle"},
               "census": {"plugin": "droplet-counter", "at": 1, "settle": "settle"}}}


def last_profiles(results):
    return results.tables["profiles_y"].tail(24).reset_index(drop=True)


@pytest.mark.parametrize("settle", [0.2, 2])
def test_a_restart_gives_the_averages_of_a_fresh_run_also_with_a_later_start(run, settle):
    fresh = run(SHEAR, "fresh", {"parameters.settle": settle})
    assert fresh.summary["metrics"]["passed"] == (2 if settle < 0.5 else 1)
    run(SHEAR, "parts", {"time.max_steps": fresh.diagnostics.step[10]})
    parts = run(SHEAR, "parts", {"parameters.settle": settle}, resume=True)
    assert parts.summary["metrics"] == fresh.summary["metrics"]
    assert_frame_equal(last_profiles(parts), last_profiles(fresh), check_exact=True)
    xarray.testing.assert_equal(parts.fields.isel(time=-1), fresh.fields.isel(time=-1))

    layers = fresh.fields.isel(time=-1).mean("x")
    assert np.allclose(layers.mean_velocity.sel(component="x"), last_profiles(fresh).mean_u, rtol=1e-12)
    assert np.allclose(layers.mean_volume_fraction, last_profiles(fresh).mean_volume_fraction, rtol=1e-12)


def test_a_start_that_has_passed_is_moved_to_the_restart_with_a_warning(run):
    restart = run(SHEAR, "out", {"time.end": 1}).summary["time"]
    summary = run(SHEAR, "out", {"parameters.settle": 0.5}, resume=True).summary
    assert sum("has no sums from then on" in warning for warning in summary["warnings"]) == 4
    assert summary["metrics"]["averaged_time"] == pytest.approx(3 - restart)


def test_a_start_past_the_end_gives_warnings_and_no_mean(run):
    results = run(SHEAR, "out", {"parameters.settle": 50, "time.end": 0.2})
    assert sum("nothing will be averaged" in warning for warning in results.summary["warnings"]) == 4
    assert results.summary["metrics"]["mean_relative_viscosity"] is None
    assert last_profiles(results).mean_u.isna().all()


def test_the_series_names_an_added_average_only_in_the_frames_that_have_it(run):
    run(SHEAR, "out", {"stages.means": "off", "time.end": 0.1, "output.fields_every": 0.1})
    results = run(SHEAR, "out", {"time.end": 0.3, "output.fields_every": 0.1}, resume=True)
    assert list(results.fields.mean_pressure.isnull().all(("x", "y"))) == [True, True, False, False]
    assert (results.folder / "fields.xdmf").read_text().count(":/mean_pressure") == 2
