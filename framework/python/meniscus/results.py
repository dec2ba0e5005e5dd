"""The results of runs and studies, in pandas and xarray."""

from __future__ import annotations

import functools
import io
import json
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .errors import InputError

if TYPE_CHECKING:
    import pandas
    import xarray

FORMAT = 1

_STANDARD_COLUMNS = {
    "diagnostics": "step,time", "droplets": "step,time,droplet", "events": "step,time,event,droplet,other,volume"}


def _read_json(file: Path) -> dict[str, Any]:
    try:
        facts: dict[str, Any] = json.loads(file.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {file}: {error}") from error
    if facts.get("format", FORMAT) > FORMAT:
        raise InputError(f"{file} has format {facts['format']}, which needs a newer Meniscus.")
    return facts


def _table_of(text: bytes) -> pandas.DataFrame:
    import pandas

    # A run that goes on, or was killed, may have written half a row.
    return pandas.read_csv(io.BytesIO(text[:text.rfind(b"\n") + 1]), float_precision="round_trip")


def _read_tables(folder: Path) -> dict[str, pandas.DataFrame]:
    tables = {name: _table_of(header.encode() + b"\n") for name, header in _STANDARD_COLUMNS.items()}
    for file in sorted(folder.glob("*.csv")):
        text = file.read_bytes()
        if text.startswith(b"step,time") and b"\n" in text:
            tables[file.stem] = _table_of(text)
    return tables


class Results:
    """A run's folder, as it was when it was loaded. A table that the run did not write has no rows."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        self.summary = _read_json(self.folder / "summary.json")
        #: All CSV files by their stems, such as "probes" or "profiles_y".
        self.tables = _read_tables(self.folder)
        self.diagnostics = self.tables["diagnostics"]
        self.droplets = self.tables["droplets"]
        self.events = self.tables["events"]
        files = sorted((f for f in self.folder.glob("fields/*.h5") if f.stem.isdigit()), key=lambda f: int(f.stem))
        self._frames = [(file, file.stat().st_mtime_ns) for file in files]

    @functools.cached_property
    def fields(self) -> xarray.Dataset:
        """The frames, over time, z, y, x and for a vector its component. Only what is selected is read."""
        from ._frames import dataset_of

        return dataset_of(self._frames)

    def __repr__(self) -> str:
        return f"<Results of {self.folder}: {self.summary.get('status')} at t = {self.summary.get('time')}>"


class StudyResults:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.absolute()
        #: study.json, which has the plan.
        self.summary = _read_json(self.folder / "study.json")
        #: results.csv, with a row for each variant.
        self.table = _table_of((self.folder / "results.csv").read_bytes())

    def __getitem__(self, variant: str) -> Results:
        """The run of a variant, by its name in the table."""
        names = list(self.table["variant"].astype(str))
        if variant not in names:
            raise KeyError(f"no variant is named {variant!r}; there are: {', '.join(names)}")
        return load(self.folder / variant)

    def __repr__(self) -> str:
        return f"<StudyResults of {self.folder}: {len(self.table)} variants>"


def load(folder: str | os.PathLike[str]) -> Results:
    """Loads a run's results. It warns if the run has not finished."""
    path = Path(folder)
    if not (path / "summary.json").is_file():
        is_study = (path / "study.json").is_file()
        raise InputError(f"{path} holds " + ("a study; use load_study." if is_study else "no run's summary.json."))
    results = Results(path)
    if results.summary.get("status") != "finished":
        warnings.warn(f"the run in {path} has the status '{results.summary.get('status')}'.", stacklevel=2)
    return results


def load_study(folder: str | os.PathLike[str]) -> StudyResults:
    if not Path(folder, "results.csv").is_file():
        raise InputError(f"{os.fspath(folder)} holds no study's results.csv.")
    return StudyResults(Path(folder))
