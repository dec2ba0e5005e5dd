"""Where the command and the compiled module are."""

import functools
import importlib
import os
import shutil
import sys
from pathlib import Path
from typing import Any

from .errors import InputError


def command() -> Path:
    """That of this package's own build folder or installed tree, or else the one on the PATH."""
    package = Path(os.path.abspath(__file__)).parent
    for root in (package.parent.parent, package.parent.parent.parent.parent):
        if (root / "bin/meniscus").is_file():
            return root / "bin/meniscus"
    found = shutil.which("meniscus")
    if found is None:
        raise InputError(f"the command 'meniscus' is neither beside {package} nor on the PATH.")
    return Path(found)


@functools.cache
def native() -> Any:
    flags = sys.getdlopenflags()
    # Open MPI's components need its library among the global symbols.
    sys.setdlopenflags(flags | os.RTLD_GLOBAL)
    try:
        return importlib.import_module("meniscus._native")
    except ModuleNotFoundError as error:
        raise InputError(f"Meniscus was built without stages for {sys.executable}. Use the Python that it was built "
                         "with, or build it with -DPython3_EXECUTABLE and pybind11.") from error
    finally:
        sys.setdlopenflags(flags)
