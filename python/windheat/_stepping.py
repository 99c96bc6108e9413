"""A run that its caller takes one step at a time."""

import datetime
import tempfile
from collections.abc import Mapping
from pathlib import Path

from windheat import _native
from windheat._errors import warn
from windheat._source import Keys, PathLike, source_of


class Simulation:
    """A scenario under an outside controller or co-simulation. It writes no files.

    The arguments are those of `run`.
    """

    state: dict[str, float]
    """Every number that a run would log for the last step, such as `units.EES.level_mwh`."""

    def __init__(self, scenario: PathLike | Keys, overrides: Keys | None = None) -> None:
        with tempfile.TemporaryDirectory(prefix="windheat-") as folder:
            self._stepper = _native.Stepper(source_of(scenario, overrides, Path(folder)))
        self.state = {}
        warn(self._stepper.warnings)

    def set(self, key: str, value: float) -> None:
        """Replaces the value of one of `keys` in the next step only."""
        self._stepper.set(key, value)

    def step(self, inputs: Mapping[str, float] | None = None) -> dict[str, float]:
        """Sets each of `inputs`, simulates the next step, and returns the new `state`."""
        for key, value in (inputs or {}).items():
            self.set(key, value)
        self.state = self._stepper.step()
        return self.state

    @property
    def keys(self) -> list[str]:
        """What can be set: the scenario's series, and the orders of its stores and boilers."""
        return self._stepper.keys()

    @property
    def totals(self) -> dict[str, float]:
        """Those of a run's summary, over the steps that are done."""
        return self._stepper.totals()

    @property
    def steps_left(self) -> int:
        """How many more times `step` may be called."""
        return self._stepper.steps_left()

    @property
    def time(self) -> datetime.datetime:
        """When the next step starts, in UTC."""
        epoch = datetime.datetime(1970, 1, 1, tzinfo=datetime.timezone.utc)
        return epoch + datetime.timedelta(seconds=self._stepper.time_s())
