"""A test bench: runs one stage, or a few, on fields that a test fills."""

from __future__ import annotations

from typing import Any, Callable, Mapping, TypeVar

import numpy as np

from . import _yaml
from ._access import Access, Loan
from ._library import native
from .errors import InputError
from .fields import Field, Kind
from .grid import Array, Grid
from .step import Measurements

T = TypeVar("T")


class Bench:
    """As meniscus/bench.hpp. Under `mpirun`, each rank has its part of the grid.

    Unlike in a run, `format`, `boundaries` (periodic) and `time` may be left out, and a field needs no stage that makes
    it. A formula takes x, y and in 3D z; one for the level sets or a band field takes the droplet's number first.
    """

    def __init__(self, pipeline: str | Mapping[str, object], set: Mapping[str, object] | None = None) -> None:
        """Takes the text of a pipeline, or a dict, and overrides. Paths start from the working folder."""
        text = pipeline if isinstance(pipeline, str) else _yaml.text_of(pipeline)
        self._bench = native().Bench(text, _yaml.assignments(set))
        self.grid = Grid._of(self._bench.grid())

    @property
    def time(self) -> float:
        return float(self._bench.time())

    @property
    def warnings(self) -> list[str]:
        return list(self._bench.warnings())

    def field(self, field: Field[T]) -> T:
        """Views of a field that some stage names, to read or change."""
        if field.kind in (Kind.level_sets, Kind.band):
            raise InputError(f"a step moves the patches of '{field.name}', so use fill, error or measure_droplets.")
        return field._form(Access(Loan(self._bench, self.grid, self._bench), field.name, True, 0, 0))

    def fill(self, field: Field[Any], formula: Callable[..., Any]) -> None:
        self._bench.fill(field.name, field.kind, self._pointwise(field, formula))

    def error(self, field: Field[Any], exact: Callable[..., Any]) -> float:
        """The largest difference from a formula, over all ranks. For droplets it is that near their interfaces."""
        return float(self._bench.error(field.name, field.kind, self._pointwise(field, exact)))

    def advance(self, dt: float, steps: int = 1) -> None:
        self._bench.advance(dt, steps)

    def run_until(self, time: float) -> None:
        """Takes steps as a run does, of the stable length."""
        self._bench.run_until(time)

    def limits(self) -> dict[str, float]:
        """The limits on the coming step, by name."""
        return dict(sorted(self._bench.limits(), key=lambda limit: -float(limit[1])))

    def measure(self, name: str) -> float:
        """One diagnostic or metric."""
        return float(self._bench.measure(name))

    def measure_droplets(self, name: str) -> Array:
        return np.array(self._bench.measure_droplets(name), dtype=float)

    def measurements(self) -> Measurements:
        return Measurements._of(self._bench.measurements())

    def _pointwise(self, field: Field[Any], formula: Callable[..., Any]) -> Callable[..., Any]:
        def at(*arguments: Any) -> Any:
            value = formula(*arguments[:-1], *arguments[-1][:self.grid.dimension])
            return (*value, 0)[:3] if field.kind == Kind.vector else value

        return at
