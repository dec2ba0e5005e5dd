"""What a stage says about itself: its role, its parameters and its ports."""

from __future__ import annotations

import enum
import math
from typing import Any, Sequence

import numpy as np
import numpy.typing as npt

from ._library import native
from .fields import Field
from .grid import Array

#: As Access, of description.hpp.
Use = enum.IntEnum("Use", "read_previous write update add read keep", start=0)


class Vector(tuple[float, ...]):
    """The type of a parameter with a number for each axis."""


class Formula:
    """The type of a parameter that is a formula in x, y, z and t."""

    def __init__(self, text: str) -> None:
        self._formula = native().Expression(text)

    def __call__(self, x: npt.ArrayLike = 0, y: npt.ArrayLike = 0, z: npt.ArrayLike = 0, *, t: float = 0) -> Array:
        """Its arguments broadcast: `formula(*grid.centers(), t=step.time)`."""
        return np.asarray(self._formula.at(x, y, z, t))


class Formulas(tuple[Formula, ...]):
    """The type of a parameter with a formula for each axis."""


#: As ParameterValue, of description.hpp. A list is one of numbers, and bytes are a file's.
PARAMETER_TYPES = (bool, int, float, str, Vector, Formula, Formulas, list, bytes)


def _native_default(value: Any) -> Any:
    if isinstance(value, Formulas):
        return [formula._formula for formula in value]
    if isinstance(value, Vector):
        return (*value, 0, 0, 0)[:3]
    return value._formula if isinstance(value, Formula) else value


class Description:
    def __init__(self, target: Any = None) -> None:
        """Without a target it only takes notes."""
        self._target = target
        self._types: dict[str, type] = {}
        self._reaches: dict[str, int] = {}
        self._changed: set[str] = set()
        self._is_outside_steps = False

    def role(self, role: str) -> Description:
        """The job that the stage does, such as "forcing" or "measurement"."""
        return self._tell("role", role)

    def summary(self, summary: str) -> Description:
        return self._tell("summary", summary)

    def outside_steps(self) -> Description:
        """The stage only measures or writes."""
        self._is_outside_steps = True
        return self._tell("say", "outside_steps")

    def solves_viscosity(self) -> Description:
        return self._tell("say", "solves_viscosity")

    def yields_viscosity(self) -> Description:
        return self._tell("say", "yields_viscosity")

    def follows_droplets(self) -> Description:
        """The stage is right where droplets come and go."""
        return self._tell("say", "follows_droplets")

    def knows_devices(self) -> Description:
        """The stage is right beside solids and openings."""
        return self._tell("say", "knows_devices")

    def parameter(self, name: str, default: object, meaning: str, *, at_least: float = -math.inf,
                  above: float | None = None, at_most: float = math.inf) -> None:
        """A type in place of the default makes it required: one of PARAMETER_TYPES."""
        traits: dict[str, Any] = {
            "choices": [], "bounds": (at_least if above is None else above, at_most, above is not None)}
        if isinstance(default, type):
            self._add_parameter(name, default, meaning, traits)
        else:
            kind = next((t for t in PARAMETER_TYPES[:-1] if isinstance(default, t)), type(None))
            self._add_parameter(name, kind, meaning, {**traits, "default": _native_default(default)})

    def choice(self, name: str, choices: Sequence[str], meaning: str) -> None:
        """A text with few valid values. The first is the default."""
        traits = {"default": choices[0], "choices": choices, "bounds": (-math.inf, math.inf, False)}
        self._add_parameter(name, str, meaning, traits)

    def reads(self, field: Field[Any], *, reach: int = 0, optional: bool = False) -> None:
        """`reach` is the layers of ghost cells that the stage reads. With `optional`, it asks `Step.has`."""
        self._add_port(field, Use.read, reach, required=not optional)

    def reads_previous(self, field: Field[Any], *, reach: int = 0, optional: bool = False) -> None:
        """It sees the field as the step before left it."""
        self._add_port(field, Use.read_previous, reach, required=not optional)

    def writes(self, field: Field[Any], *, saved: bool = False) -> None:
        """It makes the field. A scalar or a band field that is `saved` goes into the frames."""
        self._add_port(field, Use.write, 0, output=saved)

    def updates(self, field: Field[Any], precedence: int, *, reach: int = 0, saved: bool = False) -> None:
        self._add_port(field, Use.update, reach, precedence=precedence, output=saved)

    def adds_to(self, field: Field[Any]) -> None:
        """A sum that the core empties in each step."""
        self._add_port(field, Use.add, 0)

    def keeps(self, field: Field[Any]) -> None:
        """A private field that checkpoints hold."""
        self._add_port(field, Use.keep, 0)

    def _tell(self, what: str, text: str) -> Description:
        if self._target is not None:
            getattr(self._target, what)(text)
        return self

    def _add_parameter(self, name: str, kind: type, meaning: str, traits: dict[str, Any]) -> None:
        if kind not in PARAMETER_TYPES:
            raise TypeError(f"the parameter '{name}' needs a default or a type, of these: "
                            + ", ".join(t.__name__ for t in PARAMETER_TYPES))
        self._types[name] = kind
        if self._target is not None:
            self._target.parameter(PARAMETER_TYPES.index(kind), name, meaning, traits)

    def _add_port(self, field: Field[Any], use: Use, reach: int, **traits: int) -> None:
        require_field(field)
        self._reaches[field.name] = max(reach, self._reaches.get(field.name, 0))
        if use not in (Use.read, Use.read_previous):
            self._changed.add(field.name)
        if self._target is not None:
            port = self._target.port(field.name, field.kind, use, reach)
            for name, value in traits.items():
                setattr(port, name, value)

    def _value(self, setup: Any, name: str, dimension: int) -> Any:
        if name not in self._types:
            raise KeyError(f"describe declares no parameter '{name}'")
        kind = self._types[name]
        value = setup.parameter(PARAMETER_TYPES.index(kind), name)
        if kind is Formulas:
            return Formulas(Formula(formula.text) for formula in value)
        if kind is Formula:
            return Formula(value.text)
        return Vector(value[:dimension]) if kind is Vector else value.bytes if kind is bytes else value


def require_field(field: object) -> None:
    if not isinstance(field, Field):
        raise TypeError(f"{field!r} is no field; use one of meniscus.fields, such as fields.velocity")
