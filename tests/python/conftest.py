import textwrap

import pytest

import meniscus


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def run():
    """Runs a pipeline into a folder, in silence and without the report."""
    def quietly(pipeline, out, changes=None, **options):
        return meniscus.run(pipeline, changes, out, quiet=True, report=False, **options)

    return quietly


@pytest.fixture
def script():
    """Makes a stage of the body of a class."""
    def stage(body, **parameters):
        text = ("import numpy as np\nimport meniscus\nfrom meniscus import fields, precedence\n"
                "class Tried(meniscus.Stage):\n" + textwrap.indent(textwrap.dedent(body), "    ") + "\n")
        return {"plugin": "python", "script": {"name": "tried.py", "text": text}, **parameters}

    return stage


@pytest.fixture
def bubbles():
    """Two bubbles, of which one lies across a periodic boundary and both across the borders of three ranks."""
    return {
        "extends": "methods/default",
        "parameters": {"n": 24},
        "grid": {"size": [1, 1.5], "cells": ["n", "1.5 * n"]},
        "boundaries": {"x": "periodic", "y": "no-slip"},
        "fluids": {"ambient": {"density": 1000, "viscosity": 10}, "droplet": {"density": 100, "viscosity": 1},
                   "surface_tension": 24.5},
        "gravity": [0, -0.98],
        "droplets": [{"sphere": {"center": [0.9, 0.45], "radius": 0.22}},
                     {"sphere": {"center": [0.4, 0.95], "radius": 0.2}}],
        "time": {"end": 0.3},
        "output": {"diagnostics_every": 0.02}}
