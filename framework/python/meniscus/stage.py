"""The base class of a stage, and what its constructor gets."""

from __future__ import annotations

from typing import Any

from .description import Description
from .errors import RunError
from .grid import Fluids, Grid, Problem
from .kept import Inheritance, Kept
from .step import Event, Sample, Step, TimeStep


class Setup:
    """No field exists yet. A stage may keep this, to warn later."""

    def __init__(self, setup: Any, description: Description) -> None:
        self._setup = setup
        self._description = description
        self._kept: list[Kept] | None = []
        self.grid = Grid._of(setup.grid())
        self.problem = Problem(setup.problem(), self.grid.dimension)
        self.implicit_viscosity: bool = setup.implicit_viscosity()

    @property
    def fluids(self) -> Fluids:
        return self.problem.fluids

    def parameter(self, name: str) -> Any:
        return self._description._value(self._live(), name, self.grid.dimension)

    def keep(self, stage: object, name: str, inheritance: Inheritance | None = None) -> None:
        """Has checkpoints hold an attribute, which must be set already.

        It is a number, a list or an array that is the same on all ranks; or a dict of numbers by droplet, which follow
        their droplets from rank to rank. For a value in each cell, use `Description.keeps`.
        """
        if self._kept is None or any(kept.name == name for kept in self._kept):
            raise RunError(f"'{name}' can be kept only once, and in __init__")
        self._kept.append(Kept(self._live(), stage, name, inheritance))

    def require_distance(self, distance: float) -> None:
        """Widens the band, if need be, so that phi is a true distance this far from an interface."""
        self._live().require_distance(distance)

    def reserve_fields(self, count: float) -> None:
        """Tells the memory estimate about work arrays, in fields of one number a cell."""
        self._live().reserve_fields(count)

    def warn(self, message: str) -> None:
        """Tells the user, once, of a doubt that does not stop the run. All ranks call it alike."""
        self._live().warn(message)

    def _live(self) -> Any:
        if self._setup is None:
            raise RunError("the stage's run has ended")
        return self._setup


class Stage:
    """One piece of the method. A script defines one class from this, with the hooks that it needs.

    The core calls each hook on all ranks, stage after stage in the order of the graph.
    """

    @staticmethod
    def describe(d: Description) -> None:
        """Declares the role, the parameters and the ports."""

    def __init__(self, setup: Setup) -> None:
        """Reads the parameters. It raises InputError to refuse them."""

    def start(self, step: Step) -> None:
        """Sets the first values of what the stage makes. It is not called on a restart."""

    def limit(self, step: Step, time_step: TimeStep) -> None:
        """Limits the coming step."""

    def is_due(self, step: Step) -> bool:
        """Whether the stage runs in a step that its `every` would skip."""
        return False

    def advance(self, step: Step) -> None:
        """Does the stage's part of one step."""

    def on_event(self, event: Event) -> None:
        """Hears of a droplet that has come or gone."""

    def align(self, step: Step) -> None:
        """Before a sample, brings a copy of the level sets level with the velocity. It must change nothing else."""

    def measure(self, sample: Sample) -> None:
        """Reports numbers, at each sample of the diagnostics."""

    def write(self, sample: Sample) -> None:
        """Writes files, once all stages have measured."""

    def rewind(self, sample: Sample) -> None:
        """On a restart, removes what was written after the checkpoint."""
