"""Series and tables in memory, as Parquet files for the engine's one reader."""

import hashlib
import re
import sys
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from windheat._errors import InputError

COLUMN = "value"


def is_series(value: Any) -> bool:
    """A pandas or Polars Series, or a NumPy or Arrow array."""
    return hasattr(value, "__array__") and hasattr(value, "__len__") and not is_table(value)


def is_table(value: Any) -> bool:
    """A pandas or Polars DataFrame, or an Arrow table."""
    return hasattr(value, "columns") and hasattr(value, "shape")


def store(value: Any, label: str, folder: Path) -> Path:
    """Writes a series or a table. The name tells of its contents, so no other file is replaced."""
    try:
        table = _table(value, label)
    except (pa.ArrowException, TypeError) as error:
        raise InputError(f"{label}: {error}") from error
    sink = pa.BufferOutputStream()
    pq.write_table(table.replace_schema_metadata(), sink)
    contents = sink.getvalue().to_pybytes()
    stem = re.sub(r"[^A-Za-z0-9_.-]", "_", label)[:80]
    path = folder / f"{stem}-{hashlib.sha256(contents).hexdigest()[:16]}.parquet"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents)
    except OSError as error:
        raise InputError(f"{label}: cannot write {path}: {error.strerror}") from error
    return path.absolute()


def _table(value: Any, label: str) -> pa.Table:
    pandas = sys.modules.get("pandas")
    if pandas is None or not isinstance(value, pandas.Series | pandas.DataFrame):
        return pa.table(value) if is_table(value) else pa.table({COLUMN: pa.array(value)})
    frame = value if is_table(value) else value.to_frame(COLUMN)
    index = frame.index
    if isinstance(index, pandas.PeriodIndex):
        index = index.to_timestamp()
    table = pa.Table.from_pandas(frame, preserve_index=False)
    if isinstance(index, pandas.DatetimeIndex):
        return table.add_column(0, "time", pa.array(index))
    if is_table(value):
        return (
            table if index.name is None else table.add_column(0, str(index.name), pa.array(index))
        )
    if not (pandas.api.types.is_integer_dtype(index) and index.is_monotonic_increasing):
        # Such an index most likely holds times, and row order would silently ignore them.
        raise InputError(
            f"{label}: the index is neither times nor rising whole numbers; "
            "convert it with pandas.to_datetime, or pass .to_numpy() for one value a step"
        )
    return table
