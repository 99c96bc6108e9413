"""HiGHS, on one thread, on the program that `windheat mps` writes."""

import time
from dataclasses import dataclass
from pathlib import Path

import highspy
import numpy as np


@dataclass
class Answer:
    cost: float
    bound: float
    seconds: float
    """Of the solve alone."""


def read(file: Path) -> highspy.Highs:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("threads", 1)
    if solver.readModel(str(file)) == highspy.HighsStatus.kError:
        raise RuntimeError(f"HiGHS cannot read {file}")
    return solver


def run(solver: highspy.Highs) -> Answer:
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    info = solver.getInfo()
    is_mixed = highspy.HighsVarType.kInteger in solver.getLp().integrality_
    if not is_mixed and solver.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS stopped with {solver.getModelStatus()}")
    cost = info.objective_function_value
    return Answer(cost, info.mip_dual_bound if is_mixed else cost, seconds)


def mixed(file: Path, gap: float, most_s: float) -> Answer:
    solver = read(file)
    solver.setOptionValue("mip_rel_gap", gap)
    solver.setOptionValue("time_limit", most_s)
    return run(solver)


def linear(file: Path) -> Answer:
    """Without all that keeps a store from going both ways, or from discharging below its floor."""
    solver = read(file)
    program = solver.getLp()

    def named(names: list[str], words: tuple[str, ...]) -> np.ndarray:
        found = [i for i, name in enumerate(names) if name.split("[")[0].endswith(words)]
        return np.array(found, dtype=np.int32)

    rows = named(program.row_names_, (".charging", ".discharging", ".floor", ".ceiling"))
    columns = named(program.col_names_, (".discharges",))
    solver.deleteRows(len(rows), rows)
    solver.deleteCols(len(columns), columns)
    return run(solver)
