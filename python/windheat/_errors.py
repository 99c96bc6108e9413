"""The command line's errors and warnings."""

import warnings
from collections.abc import Iterable


class Error(Exception):
    """Any error of windheat's."""


class InputError(Error, ValueError):
    """A scenario, a data file or an argument is at fault. Nothing was run."""


class RunError(Error, RuntimeError):
    """The input was accepted, but the work failed."""


class ScenarioWarning(UserWarning):
    """Energy was unserved or dumped, or something in the input is doubtful."""


def warn(texts: Iterable[str]) -> None:
    """At the line that called this function's caller."""
    for text in texts:
        warnings.warn(text, ScenarioWarning, stacklevel=3)
