"""The droplets' level sets, and the fields on their surfaces."""

from __future__ import annotations

import functools
from typing import Mapping

import numpy as np
import numpy.typing as npt

from ._access import Access
from .errors import RunError
from .grid import REDUCTIONS, Array


class Patch:
    """A box of this rank's cells around one droplet. Across ranks or a periodic boundary, a droplet has several."""

    def __init__(self, access: Access, position: int, droplet: int, low: list[int], high: list[int],
                 unwrap: list[int]) -> None:
        grid = access.loan.grid
        self._access = access
        self._position = position
        self._first = [cell + periods for cell, periods in zip(low, unwrap)]
        self.droplet = droplet
        self.shape = tuple(high[a] - low[a] for a in range(grid.dimension))
        #: `pressure[patch.cells]` lines up with `patch.phi`, if neither has ghost cells.
        self.cells = tuple(slice(low[a] - grid.low[a], high[a] - grid.low[a]) for a in range(grid.dimension))

    @property
    def phi(self) -> Array:
        """The signed distance, negative inside, and clamped at the band. Changes outside `band` are undone."""
        return self._phi

    @phi.setter
    def phi(self, values: npt.ArrayLike) -> None:
        self._phi[...] = values

    @functools.cached_property
    def band(self) -> npt.NDArray[np.bool_]:
        """Which cells are near the interface."""
        return np.asarray(self._access.native().band(self._position))

    def centers(self) -> tuple[Array, ...]:
        """As `Grid.centers`, but unwrapped across periodic boundaries."""
        return self._access.loan.grid._positions(self._first, self.shape)

    def inside(self) -> Array:
        """The share of each cell that is inside the droplet, in solids too. It needs a reach of 1."""
        self._access.require_reach(1)
        return np.asarray(self._access.native().fractions(self._position))

    @functools.cached_property
    def _phi(self) -> Array:
        phi: Array = self._access.native().phi(self._position)
        if self._access.writing:
            self._confine(phi, self._access, self._access.native().droplets()[1])
        return phi

    def _confine(self, values: Array, access: Access, clamp: float | None = None) -> None:
        """The core tracks the band alone, so what a hook does to other cells must not last."""
        own = values[tuple(slice(access.ghosts, access.ghosts + count) for count in self.shape)]
        outside = ~self.band
        before = own[outside]

        def restore() -> None:
            if clamp is not None:
                if np.any((own[outside] < 0) != (before < 0)):
                    raise RunError(f"it has moved the interface of droplet {self.droplet} out of its band")
                np.clip(own, -clamp, clamp, out=own)
            own[outside] = before

        access.loan.checks.append(restore)


class LevelSets:
    """This rank's patches. It holds the droplets that they belong to, and in a step knows no others."""

    def __init__(self, access: Access) -> None:
        self._access = access
        count, band, held, listed = access.native().droplets()
        #: Of all droplets so far.
        self.count: int = count
        #: The distance at which phi is clamped.
        self.band: float = band
        self.held: list[int] = held
        #: Those with a row in droplets.csv, on every rank.
        self.listed: list[int] = listed

    @functools.cached_property
    def patches(self) -> list[Patch]:
        return [Patch(self._access, n, *facts) for n, facts in enumerate(self._access.native().patches())]

    def reduce(self, values: Mapping[int, float], how: str = "sum") -> dict[int, float]:
        """Each held droplet's "sum", "max" or "min" over the ranks that hold it. A missing value counts as 0."""
        return dict(self._access.native().reduce(dict(values), REDUCTIONS.index(how)))

    def gather(self, values: Mapping[int, float]) -> Array:
        """The listed droplets' values on every rank, for `report_droplets`. Reduce them first."""
        if self._access.loan.grid.ranks.count > 1:
            most, least = self.reduce(values, "max"), self.reduce(values, "min")
            if any(most[droplet] > least[droplet] for droplet in self.held):
                raise RunError("the ranks that hold a droplet have different values for it; call reduce first")
        return np.array(self._access.native().gather(dict(values)), dtype=float)

    def volumes(self) -> dict[int, float]:
        """Those of the held droplets. All ranks call it, and it needs a reach of 1."""
        self._access.require_reach(1)
        return dict(self._access.native().volumes())

    def centroids(self) -> dict[int, Array]:
        """Likewise, unwrapped across periodic boundaries."""
        self._access.require_reach(1)
        dimension = self._access.loan.grid.dimension
        return {droplet: np.array(x[:dimension]) for droplet, x in self._access.native().centroids().items()}


class BandField:
    """A number in each cell of each patch. Changes outside `patch.band` are undone."""

    def __init__(self, access: Access) -> None:
        self._access = access
        self._views: dict[int, Array] = {}

    def __getitem__(self, patch: Patch) -> Array:
        if patch._position not in self._views:
            self._views[patch._position] = self._access.native().carried(patch._position)
            if self._access.writing:
                patch._confine(self._views[patch._position], self._access)
        return self._views[patch._position]

    def __setitem__(self, patch: Patch, values: npt.ArrayLike) -> None:
        self[patch][...] = values
