"""The field files of a run as one lazy xarray dataset."""

from __future__ import annotations

from pathlib import Path
from typing import Any, Sequence

import h5py
import numpy as np
import numpy.typing as npt
import xarray
from xarray.backends import BackendArray
from xarray.core import indexing

from .errors import InputError

FORMAT = 1

#: A file, and when it was written.
Frame = tuple[Path, int]


def _open(frame: Frame) -> Any:
    path, written = frame
    if not path.is_file() or path.stat().st_mtime_ns != written:
        raise InputError(f"{path} has been replaced since these results were loaded. Give each run its own 'out'.")
    return h5py.File(path, "r")


class Series(BackendArray):
    """One dataset of all frames. It is NaN in those without it, as before a restart that added a stage."""

    def __init__(self, frames: Sequence[Frame], name: str, shape: tuple[int, ...], dtype: Any) -> None:
        self._frames = frames
        self._name = name
        self.shape = (len(frames), *shape)
        self.dtype = dtype

    def __getitem__(self, key: Any) -> Any:
        return indexing.explicit_indexing_adapter(key, self.shape, indexing.IndexingSupport.BASIC, self._read)

    def _read(self, key: tuple[Any, ...]) -> npt.NDArray[Any]:
        chosen = np.arange(len(self._frames))[key[0]]
        values = np.empty(np.broadcast_to(0, self.shape)[key].shape, self.dtype)
        for place in np.ndindex(chosen.shape):
            with _open(self._frames[chosen[place]]) as file:
                values[place] = file[self._name][key[1:]] if self._name in file else np.nan
        return values


def dataset_of(frames: Sequence[Frame]) -> xarray.Dataset:
    times = []
    steps = []
    forms: dict[str, tuple[tuple[int, ...], Any]] = {}
    attributes: dict[str, Any] = {}
    for frame in frames:
        with _open(frame) as file:
            attributes = dict(file.attrs)
            if attributes.get("format", FORMAT) > FORMAT:
                raise InputError(f"{frame[0]} has format {attributes['format']}, which needs a newer Meniscus.")
            times.append(float(attributes["time"]))
            steps.append(int(attributes["step"]))
            forms.update({name: (data.shape, data.dtype) for name, data in file.items()})
    if not forms:
        return xarray.Dataset()

    dimension = len(attributes["origin"])
    axes = ("z", "y", "x")[-dimension:]
    cells = next(iter(forms.values()))[0][:dimension]
    coordinates: dict[str, Any] = {"time": times, "step": ("time", steps), "component": ["x", "y", "z"]}
    for axis, count, origin in zip(axes, cells, attributes["origin"][::-1]):
        coordinates[axis] = origin + (np.arange(count) + 0.5) * attributes["spacing"]
    lazily: Any = indexing.LazilyIndexedArray
    variables = {
        name: (("time", *axes, "component")[:1 + len(shape)], lazily(Series(frames, name, shape, dtype)))
        for name, (shape, dtype) in forms.items()}
    return xarray.Dataset(variables, coordinates, {name: attributes[name] for name in ("origin", "spacing", "band")})
