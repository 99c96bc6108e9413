"""Runs the binary on a scenario, and reads back what it wrote."""

import json
import os
import subprocess
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
from draw import STEPS, Table

Columns = dict[str, np.ndarray]


class Fault(Exception):
    """What is wrong in a few words, and then its details."""


def toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(own)}" for key, own in value.items()) + " }"
    return json.dumps(value)


def call(*args: str | Path) -> None:
    try:
        done = subprocess.run(
            [os.environ["WINDHEAT"], *args], check=False, capture_output=True, timeout=300
        )
    except subprocess.TimeoutExpired as late:
        raise Fault("no end", late) from None
    if done.returncode != 0:
        raise Fault(f"exit code {done.returncode}", done.stderr.decode().strip())


class Run:
    def __init__(self, tables: Table, folder: Path, solver: str = "lambda") -> None:
        self.tables, self.out = tables, folder / "out"
        folder.mkdir(parents=True)
        text = "".join(f"{kind} = {toml(table)}\n" for kind, table in tables.items())
        (folder / "case.toml").write_text(text)
        call("run", folder / "case.toml", "--out", self.out, "--solver", solver)
        self.summary = json.loads((self.out / "summary.json").read_text())
        self.step_h = self.summary["step_s"] / 3600
        self.system = self.read("system")
        self.units = self.by_name("units", "unit")

    def read(self, name: str) -> Columns:
        table = pq.ParquetFile(self.out / f"{name}.parquet").read(use_threads=False)
        names = [column for column in table.column_names if column != "time"]
        return {column: np.array(table[column].to_pylist()) for column in names}

    def by_name(self, name: str, key: str) -> dict[str, Columns]:
        table = self.read(name)
        return {
            str(own): {column: values[table[key] == own] for column, values in table.items()}
            for own in set(table[key])
        }

    def each(self, *kinds: str) -> list[tuple[str, Table, Columns]]:
        """The name, keys and log of each unit of these kinds."""
        tables = (self.tables.get(kind, {}) for kind in kinds)
        return [(name, keys, self.units[name]) for table in tables for name, keys in table.items()]


def series(keys: Table, key: str, default: float = 0.0) -> np.ndarray:
    return np.broadcast_to(np.asarray(keys.get(key, default), float), STEPS)
