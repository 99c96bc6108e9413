"""Runs the binary on a scenario, and reads back what it wrote."""

import json
import os
import subprocess
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow.parquet as pq
from draw import START, STEPS, Table

Columns = dict[str, np.ndarray]


class Fault(Exception):
    """What is wrong in a few words, and then its details."""


def toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {toml(own)}" for key, own in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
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
    """The logs of `windheat run`, or with a `seed`, of the one sample that `montecarlo` draws."""

    def __init__(
        self, tables: Table, folder: Path, solver: str = "lambda", seed: int | None = None
    ) -> None:
        self.tables, self.out = tables, folder / "out"
        folder.mkdir(parents=True)
        text = "".join(f"{kind} = {toml(table)}\n" for kind, table in tables.items())
        (folder / "case.toml").write_text(text)
        if seed is None:
            call("run", folder / "case.toml", "--out", self.out, "--solver", solver)
        else:
            options = ["--samples=1", f"--seed={seed}", "--log=full"]
            call("montecarlo", folder / "case.toml", "--out", self.out, *options)
        self.summary = json.loads((self.out / "summary.json").read_text())
        self.step_h = self.summary["step_s"] / 3600
        if seed is not None:
            self.summary = {key: values[0] for key, values in self.read("samples").items()}
        self.system = self.read("system")
        self.units = self.by_name("units", "unit")

    def read(self, name: str) -> Columns:
        path = self.out / f"{name}.parquet"
        (file,) = path.glob("part-*") if path.is_dir() else [path]
        table = pq.ParquetFile(file).read(use_threads=False)
        names = [column for column in table.column_names if column != "time"]
        return {column: np.array(table[column].to_pylist()) for column in names}

    def tariff(self, given: Table) -> np.ndarray:
        """Each step's mean of a series with one period of local hours."""
        (period,) = given["periods"]
        first, end = map(int, period["hours"].split("-"))
        start, zone = datetime.fromisoformat(START), ZoneInfo(self.tables["time"]["timezone"])
        quarters = (start + timedelta(hours=k / 4) for k in range(round(4 * self.step_h * STEPS)))
        is_in = np.array([first <= time.astimezone(zone).hour < end for time in quarters])
        return np.where(is_in, period["value"], given["default"]).reshape(STEPS, -1).mean(axis=1)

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
