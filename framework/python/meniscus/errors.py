"""The two ways in which a run can fail."""


class InputError(ValueError):
    """The input cannot be run: exit status 2. A stage raises it from `__init__` to refuse its parameters."""


class RunError(RuntimeError):
    """The run cannot go on, or has not reached its end: exit status 3."""
