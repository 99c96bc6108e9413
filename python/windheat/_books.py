"""`accounts` and `export`."""

import tempfile
from pathlib import Path
from typing import Literal

import pyarrow as pa
import pyarrow.parquet as pq

from windheat import _native
from windheat._errors import InputError, warn
from windheat._result import Result
from windheat._source import PathLike


def accounts(
    result: Result | PathLike,
    *,
    by: Literal["day", "month", "year"] = "month",
    out: PathLike | None = None,
) -> pa.Table:
    """The accounts of a run or its folder: a row for each period and unit, in local time.

    With `out`, they are also written to that .xlsx, .csv or .parquet file.
    """
    with tempfile.TemporaryDirectory(prefix="windheat-") as scratch:
        table = Path(scratch, "accounts.parquet")
        warn(_native.accounts(_folder(result), by, [table] if out is None else [Path(out), table]))
        return pq.read_table(pa.BufferReader(table.read_bytes()))


def export(result: Result | PathLike, out: PathLike) -> None:
    """Writes the schedule of a run or its folder, a row a step, to an .xlsx or .csv file."""
    warn(_native.export(_folder(result), Path(out)))


def _folder(result: Result | PathLike) -> Path:
    if not isinstance(result, Result):
        return Path(result)
    if Result(result.path).summary != result.summary:
        raise InputError(f"another run has replaced the result in {result.path}")
    return result.path
