"""The grid, the ranks and the problem. Arrays are indexed [x, y, z], and hold this rank's cells."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Sequence, overload

import numpy as np
import numpy.typing as npt

from ._library import native
from .errors import InputError

Array = npt.NDArray[np.float64]

REDUCTIONS = ("sum", "max", "min")


class Reduction:
    """Combines a number, or each entry of a short array, over all ranks. Every rank must make the same calls."""

    def __init__(self, ranks: Any, name: str) -> None:
        self._ranks = ranks
        self._code = REDUCTIONS.index(name)

    @overload
    def __call__(self, value: float | np.floating[Any]) -> float: ...
    @overload
    def __call__(self, value: Array | Sequence[float]) -> Array: ...

    def __call__(self, value: Any) -> Any:
        result = self._ranks.reduce(np.ravel(value), self._code).reshape(np.shape(value))
        return result if result.ndim else float(result)


class Ranks:
    """The processes that share a run."""

    def __init__(self, ranks: Any) -> None:
        self.rank: int = ranks.rank
        self.count: int = ranks.count
        self.is_root = self.rank == 0
        self.sum = Reduction(ranks, "sum")
        self.max = Reduction(ranks, "max")
        self.min = Reduction(ranks, "min")


@dataclass(frozen=True)
class Grid:
    """Scalars live at the cells' centres, and component `a` of a vector on each cell's upper face along `a`."""

    dimension: int
    spacing: float
    origin: tuple[float, ...]
    #: Of the whole grid.
    cells: tuple[int, ...]
    #: This rank's first cell, and the shape of its arrays.
    low: tuple[int, ...]
    shape: tuple[int, ...]
    periodic: tuple[bool, ...]
    ranks: Ranks

    @staticmethod
    def _of(grid: Any) -> Grid:
        dimension, spacing, *vectors, ranks = native().grid_facts(grid)
        origin, cells, low, high, periodic = (tuple(vector[:dimension]) for vector in vectors)
        shape = tuple(end - begin for begin, end in zip(low, high))
        return Grid(dimension, spacing, origin, cells, low, shape, periodic, Ranks(ranks))

    @property
    def cell_volume(self) -> float:
        return self.spacing**self.dimension

    def centers(self) -> tuple[Array, ...]:
        """x, y and in 3D z, in shapes that broadcast against a field."""
        return self._positions(self.low, self.shape)

    def faces(self, axis: int) -> tuple[Array, ...]:
        """The same for the cells' upper faces along an axis."""
        return self._positions(self.low, self.shape, axis)

    def shifted(self, values: Array, axis: int = 0, by: int = 0) -> Array:
        """Of an array with ghost cells: a view of each cell's neighbour `by` cells along an axis."""
        ghosts = (values.shape[0] - self.shape[0]) // 2
        if abs(by) > ghosts:
            raise ValueError(f"a shift by {by} needs an array that was read with ghosts={abs(by)}")
        starts = (ghosts + (by if a == axis else 0) for a in range(self.dimension))
        return values[tuple(slice(start, start + count) for start, count in zip(starts, self.shape))]

    def _positions(self, low: Sequence[int], shape: Sequence[int], staggered: int = -1) -> tuple[Array, ...]:
        return np.ix_(*(
            self.origin[a] + (np.arange(low[a], low[a] + shape[a]) + (1 if a == staggered else 0.5)) * self.spacing
            for a in range(self.dimension)))


@dataclass(frozen=True)
class Fluid:
    density: float
    #: Dynamic.
    viscosity: float


@dataclass(frozen=True)
class Fluids:
    ambient: Fluid
    droplet: Fluid
    surface_tension: float


class Problem:
    """What the pipeline states, at the time of the hook."""

    def __init__(self, problem: Any, dimension: int) -> None:
        self._fluids, gravity, buoyancy_only, level_sets, end_time = native().problem_facts(problem)
        self.gravity: tuple[float, ...] = tuple(gravity[:dimension])
        self.buoyancy_only: bool = buoyancy_only
        self.level_sets: int = level_sets
        self.end_time: float = end_time

    @property
    def fluids(self) -> Fluids:
        if self._fluids is None:
            raise InputError("the script needs the pipeline's 'fluids'.")
        return Fluids(Fluid(*self._fluids[:2]), Fluid(*self._fluids[2:4]), self._fluids[4])
