"""Python's values as the scenario text and `--set` arguments that the engine reads."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import tomlkit

from windheat import _data
from windheat._errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]
Keys: TypeAlias = Mapping[str, Any]


@dataclass(frozen=True)
class Source:
    """A scenario's file or else its text, and overrides."""

    path: Path | None
    text: str
    overrides: list[str]


def source_of(scenario: PathLike | Keys, overrides: Keys | None, folder: Path) -> Source:
    """Series and tables that are in memory go to files in `folder`."""
    writer = _Writer(folder)
    path, lines = None, []
    if isinstance(scenario, Mapping):
        for key, value in scenario.items():
            lines.append(f"{_quoted(key)} = {inline(writer.plain(_quoted(key), value), key)}")
    else:
        path = Path(scenario)
    arguments = writer.take_series()
    for key, value in (overrides or {}).items():
        arguments += [f"{key}={inline(writer.plain(key, value), key)}", *writer.take_series()]
    return Source(path, "\n".join(lines), arguments)


def inline(value: Any, key: str) -> str:
    """A value as TOML on one line."""
    if isinstance(value, Mapping):
        entries = (
            f"{_quoted(own)} = {inline(part, f'{key}.{own}')}" for own, part in value.items()
        )
        return "{ " + ", ".join(entries) + " }"
    if _data.is_series(value) and hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Sequence) and not isinstance(value, str | bytes):
        return "[" + ", ".join(inline(item, key) for item in value) + "]"
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    elif isinstance(value, datetime.timedelta):
        value = f"{value.total_seconds():f}".rstrip("0").rstrip(".") + "s"
    elif hasattr(value, "dtype") and hasattr(value, "item"):
        value = str(value) if value.dtype.kind == "M" else value.item()
    if not isinstance(value, str | int | float | datetime.date):
        raise InputError(f"{key}: a scenario cannot hold {value!r:.80}")
    return tomlkit.item(value).as_string()


def _quoted(key: Any) -> str:
    return tomlkit.key(str(key)).as_string()


class _Writer:
    """Takes series out of values, to be set afterwards: a table that is laid over another keeps
    that one's `scale` and `unit`, so each series first replaces what is there by a number."""

    # Their arrays are corners, matrices, months and points, and are not one value a step.
    NOT_SERIES = (
        *("heat_mw", "power_mw", "b_per_mw", "units", "correlation"),
        *("monthly", "x", "y"),
    )

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.series: list[str] = []

    def take_series(self) -> list[str]:
        taken, self.series = self.series, []
        return taken

    def plain(self, key: str, value: Any) -> Any:
        if _data.is_table(value):
            return _data.store(value, key, self.folder)
        if _data.is_series(value) and key.rpartition(".")[2] not in self.NOT_SERIES:
            value = {"values": value}
        if not isinstance(value, Mapping):
            return value
        if not _data.is_series(value.get("values")):
            return {own: self.plain(f"{key}.{_quoted(own)}", part) for own, part in value.items()}
        options = {own: part for own, part in value.items() if own != "values"}
        file = {"file": _data.store(value["values"], key, self.folder), "column": _data.COLUMN}
        self.series.append(f"{key}={inline(file | options, key)}")
        return 0
