"""The attributes of a stage that checkpoints hold."""

from __future__ import annotations

import enum
import numbers
from typing import Any

import numpy as np

from ._library import native
from .grid import Array


class Inheritance(enum.IntEnum):
    """What becomes of a droplet's value when it splits or merges, as in level_sets.hpp."""

    copied = 0
    averaged = 1
    summed = 2
    volume = 3
    held = 4


def _encoded(value: Any) -> Array:
    """Whether it is a list, the type of its entries, their dimensions and shape, and then the entries."""
    array = np.asarray(value)
    if array.dtype.kind not in "biuf":
        raise TypeError("it must hold real numbers, in rows of one length")
    head = (isinstance(value, list), ord(array.dtype.char), array.ndim, *array.shape)
    return np.concatenate([head, array.ravel()], dtype=float)


def _decoded(stored: Array) -> Any:
    is_list, code, dimensions = stored[:3].astype(int)
    shape = stored[3:3 + dimensions].astype(int)
    array = stored[3 + dimensions:].astype(chr(code)).reshape(shape)
    return array.tolist() if is_list else array


class Kept:
    """An attribute, and the copy of it that the core reads and writes between hooks."""

    def __init__(self, setup: Any, owner: object, name: str, inheritance: Inheritance | None) -> None:
        self.name = name
        self._owner = owner
        first = getattr(owner, name)
        self._type = type(first)
        self.is_by_droplet = isinstance(first, dict)
        self._is_number = isinstance(first, numbers.Real)
        if self.is_by_droplet:
            self._copy = native().KeptByDroplet()
            self._copy.attach(setup, name, inheritance)
        elif inheritance is not None:
            raise TypeError(f"'{name}' has an inheritance, so it must be a dict by the droplets' numbers")
        else:
            self._copy = native().KeptNumber() if self._is_number else native().KeptList()
            self._copy.attach(setup, name)

    def give(self) -> None:
        value = getattr(self._owner, self.name)
        try:
            if not (self.is_by_droplet or self._is_number or isinstance(value, (list, np.ndarray))):
                raise TypeError
            self._copy.value = value if self.is_by_droplet or self._is_number else _encoded(value)
        except (TypeError, ValueError):
            raise TypeError(f"the kept '{self.name}' must stay what it was at first: a number, a list or an array of "
                            "numbers, or a dict of numbers by droplet") from None

    def take(self) -> None:
        stored = self._copy.value
        if self.is_by_droplet:
            values = getattr(self._owner, self.name)
            values.clear()
            values.update(stored)
        elif self._is_number:
            is_whole = issubclass(self._type, int) and stored.is_integer()
            whole = bool if self._type is bool and stored in (0, 1) else int
            setattr(self._owner, self.name, whole(stored) if is_whole else stored)
        else:
            setattr(self._owner, self.name, _decoded(stored))

    def stored(self) -> Array:
        return np.asarray(self._copy.value)
