"""Simulates an electric grid and its district heating networks together, step by step.

>>> result = windheat.run("s2.toml", {"battery.EES.capacity_mwh": 120})
>>> result.summary["total_cost"], result["system"].to_pandas()
"""

from windheat._books import accounts, export
from windheat._commands import montecarlo, run, size, sweep
from windheat._errors import Error, InputError, RunError, ScenarioWarning
from windheat._forecast import forecast
from windheat._native import VERSION as __version__
from windheat._result import Result, read
from windheat._stepping import Simulation

__all__ = [
    "Error",
    "InputError",
    "Result",
    "RunError",
    "ScenarioWarning",
    "Simulation",
    "__version__",
    "accounts",
    "export",
    "forecast",
    "montecarlo",
    "read",
    "run",
    "size",
    "sweep",
]
