"""What the core hands to a stage's hooks."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Mapping, TypeVar

import numpy as np
import numpy.typing as npt

from . import fields
from ._access import Access, Loan
from ._library import native
from .description import Description, require_field
from .errors import RunError
from .grid import Array, Problem

T = TypeVar("T")


@dataclass(frozen=True)
class Event:
    """A row of events.csv."""

    kind: str
    droplet: int
    other: int
    volume: float

    @staticmethod
    def _of(event: Any) -> Event:
        kind, droplet, other, volume = event.facts()
        return Event(("enter", "split", "merge", "vanish", "leave")[kind], droplet, other, volume)


@dataclass(frozen=True)
class Measurements:
    """All that the stages have reported at one sample."""

    diagnostics: dict[str, float]
    metrics: dict[str, float]
    droplets: dict[str, Array]
    tables: dict[str, dict[str, Array]]

    @staticmethod
    def _of(measured: Any) -> Measurements:
        return Measurements(
            {v.name: v.value for v in measured.diagnostics}, {v.name: v.value for v in measured.metrics},
            {c.name: c.values for c in measured.droplets},
            {table.name: {c.name: c.values for c in table.columns} for table in measured.tables})


class TimeStep:
    def __init__(self) -> None:
        self._limits: list[tuple[str, float, float]] = []

    def limit(self, name: str, dt: float, damped: float | None = None) -> None:
        """`damped` holds in its place where the viscosity is implicit. The least over the ranks counts."""
        self._limits.append((name, float(dt), float(dt if damped is None else damped)))


class Step:
    """A stage's view of the run. It and its arrays last until the hook returns, so copy what you keep."""

    def __init__(self, loan: Loan, description: Description, may_write: bool) -> None:
        self._loan = loan
        self._reaches = description._reaches
        self._may_write = may_write
        self._has_written = False
        self.grid = loan.grid

    @property
    def problem(self) -> Problem:
        return Problem(self._loan.live().problem(), self.grid.dimension)

    @property
    def number(self) -> int:
        """The steps that are complete."""
        return int(self._loan.live().number())

    @property
    def time(self) -> float:
        """When this step starts; at a sample, the sample's time."""
        return float(self._loan.live().time())

    @property
    def dt(self) -> float:
        """The length of this step; at a sample or in `limit`, of the last one."""
        return float(self._loan.live().dt())

    @property
    def previous_dt(self) -> float:
        return float(self._loan.live().previous_dt())

    @property
    def transport_dt(self) -> float:
        """How long to advect the level sets, which live at the middles of steps."""
        return float(self._loan.live().transport_dt())

    @property
    def peak_velocity(self) -> tuple[float, ...]:
        """The largest magnitude of each component in the box, as the last step left it."""
        return tuple(self._loan.live().peak_velocity()[:self.grid.dimension])

    @property
    def implicit_viscosity(self) -> bool:
        return bool(self._loan.live().implicit_viscosity())

    def has(self, field: fields.Field[Any]) -> bool:
        """Whether some stage makes a field for which the port is optional."""
        require_field(field)
        return bool(self._loan.live().has(field.name))

    def read(self, field: fields.Field[T], ghosts: int = 0) -> T:
        """Read-only views of this rank's cells, with as many layers of ghost cells as the port's reach allows."""
        return self._lend(field, False, ghosts)

    def write(self, field: fields.Field[T], ghosts: int = 0) -> T:
        """The same to change in place: `u[...] = 0`, or `u *= 2`."""
        if not self._may_write:
            raise RunError("only start, advance and align may change a field")
        self._has_written = True
        return self._lend(field, True, ghosts)

    def refresh(self, field: fields.Field[Any], reach: int) -> None:
        """Fills a field's ghost cells again, after this stage has changed the field. All ranks call it."""
        require_field(field)
        self._loan.live().refresh(field.name, reach)
        self._reaches = {**self._reaches, field.name: reach}

    def centered_velocity(self) -> tuple[Array, ...]:
        """New arrays of the velocity at the cells' centres. It needs a reach of 1."""
        velocity = self.read(fields.velocity, ghosts=1)
        return tuple(0.5 * (self.grid.shifted(u) + self.grid.shifted(u, axis, -1)) for axis, u in enumerate(velocity))

    def solid(self) -> Array | None:
        """The distance from the solids, negative in them; None if there are none."""
        distance: Array | None = Access(self._loan, "solid", False, 0, 0).native().solid()
        return distance

    def _lend(self, field: fields.Field[T], writing: bool, ghosts: int) -> T:
        if not self.has(field) and field.kind == fields.Kind.band:
            raise RunError(f"no stage makes '{field.name}'; ask step.has first")
        access = Access(self._loan, field.name, writing, ghosts, self._reaches[field.name])
        access.require_reach(ghosts)
        return field._form(access)


class Sample(Step):
    """The run when it is measured and written. Every rank reports the same names and values, at every sample."""

    def __init__(self, loan: Loan, description: Description) -> None:
        super().__init__(loan, description, False)
        self._reported: dict[str, Array] = {}

    def report(self, name: str, value: float) -> None:
        """A column of diagnostics.csv. Its last value is a metric too."""
        self._loan.live().report(name, self._noted(name, float(value)))

    def offer(self, name: str, value: float) -> None:
        """The same, but it gives way to another stage's column of that name."""
        self._loan.live().offer(name, self._noted(name, float(value)))

    def report_metric(self, name: str, value: float) -> None:
        """A metric of summary.json alone."""
        self._loan.live().report_metric(name, self._noted(name, float(value)))

    def report_droplets(self, name: str, values: npt.ArrayLike) -> None:
        """A column of droplets.csv, as `LevelSets.gather` gives it."""
        self._loan.live().report_droplets(name, self._noted(name, values).tolist())

    def report_table(self, name: str, columns: Mapping[str, npt.ArrayLike]) -> None:
        """Rows for NAME.csv."""
        self._loan.live().report_table(
            name, [native().Column(key, self._noted(f"{name}.{key}", values)) for key, values in columns.items()])

    # For writers.

    @property
    def measurements(self) -> Measurements:
        return Measurements._of(self._loan.live().measurements())

    @property
    def events(self) -> list[Event]:
        return [Event._of(event) for event in self._loan.live().events()]

    @property
    def diagnostics_due(self) -> bool:
        return bool(self._loan.live().diagnostics_due())

    @property
    def fields_due(self) -> bool:
        return bool(self._loan.live().fields_due())

    def output_path(self, name: str) -> Path:
        """Of a file in the output folder, which `--force` may then remove."""
        return Path(self._loan.live().output_path(name))

    def _noted(self, name: str, values: npt.ArrayLike) -> Array:
        self._reported[name] = np.array(values, dtype=float)
        return self._reported[name]
