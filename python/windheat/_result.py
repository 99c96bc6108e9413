"""An output folder as Arrow tables."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from windheat._errors import InputError
from windheat._source import PathLike

_FORMAT = 1


class Result(Mapping[str, pa.Table]):
    """The tables of a result by name, such as `result["system"]`, and its `summary`.

    Per-step logs of many samples are read when first asked for; all else is in memory.
    """

    summary: dict[str, Any]
    """The contents of `summary.json`."""
    path: Path
    """The folder. Without `out` it is a temporary one, which lasts as long as this object."""

    def __init__(self, folder: PathLike) -> None:
        self.path = Path(folder).absolute()
        self._summary_bytes = self._read_summary()
        try:
            self.summary = json.loads(self._summary_bytes)
            found = self.summary["format"]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{self.path / 'summary.json'} is not windheat's: {error}") from error
        if not isinstance(found, int) or found > _FORMAT:
            raise InputError(f"{self.path} has format {found}, not {_FORMAT}; upgrade windheat")
        paths = sorted(self.path.glob("*.parquet"))
        self._names = [path.stem for path in paths]
        self._tables = {path.stem: self._read(path) for path in paths if path.is_file()}

    def _read_summary(self) -> bytes:
        try:
            return (self.path / "summary.json").read_bytes()
        except OSError as error:
            cause = f"summary.json: {error.strerror}"
            raise InputError(f"{self.path} holds no complete result ({cause})") from error

    def _read(self, path: Path) -> pa.Table:
        try:
            table = pq.read_table(path, partitioning=None)
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"cannot read {path}: {error}") from error
        if self._read_summary() != self._summary_bytes:
            raise InputError(f"another run has replaced the result in {self.path}")
        return table

    def __getitem__(self, name: str) -> pa.Table:
        if name not in self._names:
            raise KeyError(f"there is no table {name!r}, only {', '.join(self._names)}")
        if name not in self._tables:
            self._tables[name] = self._read(self.path / f"{name}.parquet")
        return self._tables[name]

    def __contains__(self, name: object) -> bool:
        return name in self._names

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return f"<windheat.Result {self.summary.get('name')!r}: {', '.join(self._names)}>"


def read(folder: PathLike) -> Result:
    """The result that a command or function left in a folder."""
    return Result(folder)
