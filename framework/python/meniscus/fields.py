"""The names by which stages find fields, and the forms in which they get them.

A stage makes a new field by naming one: `dye = fields.scalar("dye")`.
"""

from __future__ import annotations

import enum
from dataclasses import dataclass
from typing import Callable, Generic, Iterator, TypeVar

import numpy as np
import numpy.typing as npt

from ._access import Access
from .grid import Array
from .level_sets import BandField, LevelSets

T = TypeVar("T")

#: As FieldKind, of ports.hpp.
Kind = enum.IntEnum("Kind", "scalar vector material jumps interface level_sets uniform band", start=0)


class VectorField:
    """A view for each component, of its values on the cells' upper faces."""

    def __init__(self, access: Access) -> None:
        self._components: list[Array] = [access.native().component(a) for a in range(access.loan.grid.dimension)]

    def __len__(self) -> int:
        return len(self._components)

    def __iter__(self) -> Iterator[Array]:
        return iter(self._components)

    def __getitem__(self, axis: int) -> Array:
        return self._components[axis]

    def __setitem__(self, axis: int, values: npt.ArrayLike) -> None:
        self._components[axis][...] = values


class MaterialField:
    """A property that is `background + excess`."""

    def __init__(self, access: Access) -> None:
        self._access = access

    @property
    def background(self) -> float:
        return float(self._access.native().material()[0])

    @property
    def excess(self) -> Array:
        return np.asarray(self._access.native().material()[1])

    @excess.setter
    def excess(self, values: npt.ArrayLike) -> None:
        self.excess[...] = values

    def values(self) -> Array:
        """A new array of their sum."""
        return self.background + self.excess

    def reset(self, background: float) -> None:
        """Makes the field uniform."""
        self._access.require_writing()
        self._access.native().reset_material(background)


class JumpField:
    """Pressure jumps on faces. A force f per unit volume along a face's axis is the jump f h."""

    def __init__(self, access: Access) -> None:
        self._access = access

    def add(self, axis: int, values: npt.ArrayLike) -> None:
        """Adds those that are not 0, of an array with a value for each cell's upper face along the axis."""
        self._access.require_writing()
        dense = np.broadcast_to(np.asarray(values, dtype=float), self._access.loan.grid.shape)
        self._access.native().add_jumps(self._axis(axis), np.asfortranarray(dense))

    def along(self, axis: int) -> Array:
        """A new array of their sums."""
        return np.asarray(self._access.native().jumps(self._axis(axis)))

    def clear(self) -> None:
        self._access.require_writing()
        self._access.native().clear_jumps()

    def _axis(self, axis: int) -> int:
        return range(self._access.loan.grid.dimension)[axis]


class InterfaceField:
    """The faces at or near the interfaces."""

    #: `cell` is the one below the face, as an index into this rank's arrays; in 2D its last entry is 0.
    dtype = np.dtype([("cell", int, 3), ("axis", int), ("droplet", int),
                      ("phi_low", float), ("phi_high", float), ("curvature", float)])

    def __init__(self, access: Access) -> None:
        self._access = access

    def faces(self) -> npt.NDArray[np.void]:
        """A new array of them."""
        rows = self._access.native().faces()
        faces = np.zeros(len(rows), self.dtype)
        for name, column in zip(self.dtype.names or (), (rows[:, :3], *rows.T[3:])):
            faces[name] = column
        return faces

    def replace(self, faces: npt.NDArray[np.void]) -> None:
        """It needs a port for the level sets too."""
        self._access.require_writing()
        checked = np.asarray(faces, self.dtype).ravel()
        self._access.native().set_faces(np.column_stack([checked[name] for name in self.dtype.names or ()]))


@dataclass(frozen=True)
class Field(Generic[T]):
    """The name and the kind of a field, and the form that `Step.read` gives it."""

    name: str
    kind: Kind
    _form: Callable[[Access], T]


def _cells(access: Access) -> Array:
    return np.asarray(access.native().scalar())


def _components(access: Access) -> Array:
    return np.asarray(access.native().uniform())


def scalar(name: str) -> Field[Array]:
    """One number a cell."""
    return Field(name, Kind.scalar, _cells)


def vector(name: str) -> Field[VectorField]:
    return Field(name, Kind.vector, VectorField)


def material(name: str) -> Field[MaterialField]:
    return Field(name, Kind.material, MaterialField)


def uniform(name: str) -> Field[Array]:
    """One vector for the whole box, the same on every rank."""
    return Field(name, Kind.uniform, _components)


def band(name: str) -> Field[BandField]:
    """A quantity that each droplet carries on its own surface. Its stage needs a port for the level sets too."""
    return Field(name, Kind.band, BandField)


level_set = Field("level_set", Kind.level_sets, LevelSets)
velocity = vector("velocity")
pressure = scalar("pressure")
density = material("density")
viscosity = material("viscosity")
curvature = Field("curvature", Kind.interface, InterfaceField)
jump = Field("jump", Kind.jumps, JumpField)
tension_excess = band("tension_excess")
driving_force = uniform("driving_force")
