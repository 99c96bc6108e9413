"""`forecast`."""

import json
import os
import tempfile
from pathlib import Path
from typing import Any, Literal

import pyarrow as pa
import pyarrow.parquet as pq

from windheat import _data, _native
from windheat._errors import warn


def forecast(
    history: Any,
    *,
    capacity: float,
    weather: Any = None,
    backtest: tuple[Any, Any] | None = None,
    method: Literal["blend", "similar-days", "power-curve", "persistence"] | None = None,
    **flags: Any,
) -> pa.Table:
    """Wind power from weather, as `windheat forecast` does: `time`, `forecast`, `p10` and `p90`.

    `history` and `weather` are files or DataFrames. In place of `weather`, `backtest` gives a first
    and a last day, and adds the column `actual`. `flags` are the command's others, such as
    `power_column="P"`. What `--json` prints is in the schema's metadata, under b"windheat".
    """
    with tempfile.TemporaryDirectory(prefix="windheat-") as name:
        folder = Path(name)

        def file(value: Any, label: str) -> str:
            return os.fspath(_data.store(value, label, folder) if _data.is_table(value) else value)

        flags |= {
            "capacity": capacity,
            "method": method,
            "weather": None if weather is None else file(weather, "weather"),
            "backtest": None if backtest is None else "{!s:.10}..{!s:.10}".format(*backtest),
            "out": folder / "forecast.parquet",
        }
        words = [
            "--" + flag.replace("_", "-") + ("" if value is True else f"={value}")
            for flag, value in flags.items()
            if value is not None and value is not False
        ]
        report, remarks = _native.forecast([*words, "--", file(history, "history")])
        warn(remarks)
        facts = {key: fact for key, fact in json.loads(report).items() if key != "out"}
        return pq.read_table(flags["out"]).replace_schema_metadata({"windheat": json.dumps(facts)})
