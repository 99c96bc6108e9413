"""A boiler, a heat pump and a tank sized in one linear program, solved by HiGHS.

It reads the keys of `cases/sizing/supply.toml`, or of a scenario of the same shape, and shares no
code with windheat.
"""

import csv
import time
from pathlib import Path
from typing import Any

import highspy
import numpy as np
import tomllib
from scipy import sparse

UNSERVED_PRICE = 3000
DUMPED_PRICE = 1000


def solve(file: Path) -> tuple[float, list[float], float]:
    """The least yearly cost, the three sizes, and the seconds of the solve alone."""
    keys = tomllib.loads(file.read_text())
    (boiler,), (pump,), (tank,) = (
        keys[kind].values() for kind in ("fuel_boiler", "electric_boiler", "tank")
    )
    rate = keys["economics"]["discount_rate"]

    def series(source: dict[str, Any]) -> Any:
        with open(file.parent / source["file"]) as rows:
            return np.array([float(row[source["column"]]) for row in csv.DictReader(rows)])

    def charge(unit: dict[str, Any], per: str) -> float:
        costs = unit["investment"]
        return float(costs[f"cost_per_{per}"] * rate / (1 - (1 + rate) ** -costs["lifetime_y"]))

    demand_mw = series(keys["heat_load"]["homes"]["demand_mw"])
    gas, spot = series(keys["fuel"]["gas"]["price"]), series(keys["exchange"]["spot"]["price"])
    hours, cop = len(demand_mw), pump["efficiency"]
    one, each, free = sparse.identity(hours), np.ones((hours, 1)), np.zeros(hours)
    stored = one - (1 - tank["loss_per_hour"]) * sparse.eye(hours, k=-1)
    charging, discharging = (
        tank[key] / tank["capacity_mwh"] for key in ("max_charge_mw", "max_discharge_mw")
    )
    # Each hour's boiler heat, pump power, charge, discharge, level, unserved and dumped heat; sizes.
    _ = None
    matrix = sparse.bmat(
        [
            [one, cop * one, -one, one, _, one, -one, _, _, _],
            [_, _, -one, one, stored, _, _, _, _, _],
            [one, _, _, _, _, _, _, -each, _, _],
            [_, one, _, _, _, _, _, _, -each, _],
            [_, _, one, _, _, _, _, _, _, -charging * each],
            [_, _, _, one, _, _, _, _, _, -discharging * each],
            [_, _, _, _, one, _, _, _, _, -each],
        ],
        format="csc",
    )
    running = [
        gas * boiler["fuel_mw"]["h"] + boiler["cost"]["h"],
        spot + cop * pump["cost"]["h"],
        *[free] * 3,
        free + UNSERVED_PRICE,
        free + DUMPED_PRICE,
    ]
    sized = [(boiler, "mw"), (pump, "mw"), (tank, "mwh")]
    program = highspy.HighsLp()
    program.num_row_, program.num_col_ = matrix.shape
    program.col_cost_ = np.concatenate([*running, [charge(unit, per) for unit, per in sized]])
    program.col_lower_ = np.zeros(matrix.shape[1])
    most = [unit["investment"][f"max_{per}"] for unit, per in sized]
    program.col_upper_ = np.concatenate([np.full(7 * hours, np.inf), most])
    program.row_lower_ = np.concatenate([demand_mw, free, np.full(5 * hours, -np.inf)])
    program.row_upper_ = np.concatenate([demand_mw, np.zeros(6 * hours)])
    entries = program.a_matrix_
    entries.start_, entries.index_, entries.value_ = matrix.indptr, matrix.indices, matrix.data
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    solver.passModel(program)
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    if solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS found no optimum of {file}")
    return solver.getObjectiveValue(), list(solver.getSolution().col_value[-3:]), seconds
