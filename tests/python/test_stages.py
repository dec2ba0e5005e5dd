"""Stages in Python, in whole runs."""

import re
from pathlib import Path

import numpy as np
import pytest
from pandas.testing import assert_frame_equal

import meniscus

MANUAL = (Path(__file__).parents[2] / "docs/python.md").read_text()


def tutorial_stage(name):
    text = re.search(f"```python {name}.py\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert text.count("\n") < 25
    Path(name + ".py").write_text(text)
    return {"plugin": "python", "script": name + ".py"}


def assert_same(one, other, **tolerance):
    for table in ("diagnostics", "droplets"):
        first, second = (results.tables[table].drop(columns="max_divergence", errors="ignore")
                         for results in (one, other))
        assert_frame_equal(first, second, check_exact=not tolerance, check_dtype=False, **tolerance)


def test_the_tutorial_gives_the_results_of_its_twins_and_restarts_bit_for_bit(run, bubbles):
    twins = run(bubbles, "twins", {"stages": {"squeeze": {"plugin": "squeeze", "stiffness": 500}, "gauge": "gauge"}})
    assert abs(twins.droplets.u).max() > 0.005
    bubbles["stages"] = {"squeeze": {**tutorial_stage("squeeze"), "stiffness": 500}, "gauge": tutorial_stage("gauge")}
    for ranks in (1, 3):
        whole = run(bubbles, f"whole-{ranks}", ranks=ranks)
        assert_same(whole, twins, rtol=1e-10, atol=1e-11)
        steps = whole.diagnostics.step[8]
        run(bubbles, f"parts-{ranks}", {"time.max_steps": steps}, ranks=ranks)
        assert_same(run(bubbles, f"parts-{ranks}", ranks=ranks, resume=True), whole)

    # The resolved pipeline shows the script, and needs no file.
    assert "class Gauge(meniscus.Stage):\n" in Path("whole-1/pipeline.yaml").read_text()
    Path("gauge.py").unlink()
    assert_same(run("whole-1/pipeline.yaml", "again"), meniscus.load("whole-1"))


def test_all_kinds_of_state_come_back_on_another_rank_count(run, bubbles, script):
    bubbles["stages"] = {"tried": script("""
        dose = fields.scalar("dose")

        @staticmethod
        def describe(d):
            d.keeps(Tried.dose)
            d.reads(fields.pressure)
            d.reads(fields.level_set, reach=1)

        def __init__(self, setup):
            self.count, self.total, self.history, self.table, self.ages = 0, 0, [], np.zeros((2, 3), int), {}
            for name in ("count", "total", "history", "table", "ages"):
                setup.keep(self, name)

        def advance(self, step):
            self.count += 1
            self.total += step.dt
            self.history.append([step.time, step.dt])
            self.table[self.count % 2, self.count % 3] += 1
            step.write(self.dose)[...] += step.dt * step.read(fields.pressure) ** 2
            for droplet in step.read(fields.level_set).held:
                self.ages[droplet] = self.ages.get(droplet, 0) + (droplet + 1) * step.dt

        def measure(self, sample):
            assert type(self.count) is int and type(self.history) is list and self.table.dtype == int
            sample.report("sums", self.total + np.sum(self.history) + self.table[1, 2] + self.count)
            sample.report("dose", sample.grid.ranks.sum(sample.read(self.dose).sum()))
            sample.report_droplets("age", sample.read(fields.level_set).gather(self.ages))
        """)}
    whole = run(bubbles, "whole")
    assert list(whole.droplets.age[-2:]) == pytest.approx([0.3, 0.6])
    run(bubbles, "parts", {"time.max_steps": whole.diagnostics.step[7]})
    assert_same(run(bubbles, "parts", resume=True, ranks=3), whole, rtol=1e-10, atol=1e-11)


def test_a_stage_hears_of_mergers_and_its_values_are_joined(run, bubbles, script):
    bubbles["droplets"] = [{"sphere": {"center": [0.5, y], "radius": 0.2}} for y in (0.5, 0.92)]
    bubbles["stages"] = {"coalescence": {"plugin": "film-drainage", "time": 0.01}, "tried": script("""
        @staticmethod
        def describe(d):
            d.follows_droplets().reads(fields.level_set)

        def __init__(self, setup):
            self.charge, self.mergers = {}, 0
            setup.keep(self, "charge", meniscus.Inheritance.summed)
            setup.keep(self, "mergers")

        def start(self, step):
            self.charge = {droplet: 2 + droplet for droplet in step.read(fields.level_set).held}

        def on_event(self, event):
            self.mergers += event.kind == "merge"

        def measure(self, sample):
            sample.report("mergers", self.mergers)
            sample.report_droplets("charge", sample.read(fields.level_set).gather(self.charge))

        def write(self, sample):
            if sample.events:
                sample.output_path("heard.txt").write_text(sample.events[0].kind)
        """)}
    results = run(bubbles, "out", {"time.end": 0.05})
    assert list(results.events.event) == ["merge"]
    assert results.droplets.charge.iloc[-1] == 5 and results.summary["metrics"]["mergers"] == 1
    assert Path("out/heard.txt").read_text() == "merge"


def test_an_exception_on_one_rank_ends_the_run_with_its_traceback(run, bubbles, script):
    bubbles["stages"] = {"tried": script("""
        def advance(self, step):
            self.ratio = 1 / (step.number * step.grid.ranks.rank - 2)
        """)}
    with pytest.raises(meniscus.RunError) as raised:
        run(bubbles, "out", ranks=2)
    for part in ("status 3", "Stage 'tried' failed at step 2", 'File "tried.py", line 7, in advance',
                 "self.ratio = 1 / (", "ZeroDivisionError"):
        assert part in str(raised.value)
    assert "_host.py" not in str(raised.value)


@pytest.mark.parametrize("body, message", [
    ("def measure(self, sample): sample.report('p', sample.grid.centers()[1].max())", "reported 'p' differs between"),
    ("def __init__(self, setup): self.low = setup.grid.low[1]; setup.keep(self, 'low')", "kept 'low' differs between"),
])
def test_a_value_of_one_rank_is_not_taken_for_that_of_all(run, bubbles, script, body, message):
    with pytest.raises(meniscus.RunError, match=message):
        run(bubbles, "out", {"stages.tried": script(body)}, ranks=2)


@pytest.mark.parametrize("body, message", [
    ("def advance(self, step) pass", "SyntaxError"),
    ("def __init__(self, setup): raise meniscus.InputError('too hot')", "stages.tried.*: too hot"),
    ("def describe(d): d.parameter('rate', float, 'How fast.')", "needs its parameter 'rate'"),
    ("def describe(d): d.reads('velocity')", "use one of meniscus.fields"),
    ("def describe(d): d.reads(fields.scalar('dye'))", "dye"),
    ("import helper", "not files beside it"),
    ("meniscus.run('quickstart')", "starts a run as it is loaded"),
])
def test_a_bad_script_is_bad_input(run, bubbles, script, body, message):
    with pytest.raises(meniscus.InputError, match=message):
        run(bubbles, "out", {"stages.tried": script(body)})
    assert not Path("out").exists()


def test_a_saved_field_is_in_the_frames(run, bubbles, script):
    results = run(bubbles, "out", {"time.max_steps": 1, "stages.tried": script("""
        def describe(d):
            d.writes(fields.scalar("height"), saved=True)

        def start(self, step):
            step.write(fields.scalar("height"))[...] = step.grid.centers()[1]
        """)})
    assert np.array_equal(results.fields.height.isel(time=-1, x=3), results.fields.y)
