"""Run Meniscus, load its results, and write its stages in Python.

pandas, xarray and h5py are imported only when results are loaded, and the compiled module only by stages and benches.
"""

from . import fields, precedence
from .bench import Bench
from .description import Description, Formula, Formulas, Vector
from .errors import InputError, RunError
from .grid import Array, Grid, Ranks
from .kept import Inheritance
from .launch import run, study
from .level_sets import LevelSets, Patch
from .results import Results, StudyResults, load, load_study
from .stage import Setup, Stage
from .step import Event, Sample, Step, TimeStep

__all__ = [
    "Array", "Bench", "Description", "Event", "Formula", "Formulas", "Grid", "Inheritance", "InputError", "LevelSets",
    "Patch", "Ranks", "Results", "RunError", "Sample", "Setup", "Stage", "Step", "StudyResults", "TimeStep", "Vector",
    "fields", "load", "load_study", "precedence", "run", "study",
]
