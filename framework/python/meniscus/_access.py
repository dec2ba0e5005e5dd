"""The loan of one field to a hook or a test."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Callable

from ._library import native
from .errors import RunError
from .grid import Grid


class Lease:
    """The base of a hook's views, so it lives as long as any of them."""


@dataclass
class Loan:
    """What a hook or a bench lends. A hook's ends when it returns, since the core may then move the values."""

    source: Any
    grid: Grid
    owner: object = field(default_factory=Lease)
    #: What to do when it ends.
    checks: list[Callable[[], None]] = field(default_factory=list)

    def live(self) -> Any:
        if self.source is None:
            raise RunError("a step, a sample and their fields may be used only until the hook returns")
        return self.source

    def end(self) -> None:
        self.source = self.owner = None
        self.checks.clear()


@dataclass(frozen=True)
class Access:
    loan: Loan
    name: str
    writing: bool
    ghosts: int
    #: The ghost cells that are up to date.
    reach: int

    def native(self) -> Any:
        return native().FieldAccess(self.loan.live(), self.name, self.writing, self.ghosts, self.loan.owner)

    def require_writing(self) -> None:
        if not self.writing:
            raise RunError(f"'{self.name}' was only read; changing it takes step.write")

    def require_reach(self, reach: int) -> None:
        if not 0 <= reach <= self.reach:
            raise RunError(f"that needs a port for '{self.name}' with reach={reach}")
