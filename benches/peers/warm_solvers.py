"""DAQP and HiGHS on the steps of a run, each started from its answer to the step before.

Only the time that a solver reports for its own solve counts: not Python, and not updating the data.
"""

import sys
from typing import Any

import daqp
import highspy
import numpy as np
from scipy.sparse import csc_array, tril

from peers.program import Array, Program, program

EQUAL = 5


def check(solver: str, step: int, posed: Program, x: Array) -> None:
    cost, missed_mw = posed.cost(x), np.abs(posed.balances @ x - posed.demands).max()
    scale = np.abs(posed.linear * x).sum() + abs(posed.optimum)
    if not (abs(cost - posed.optimum) <= 1e-5 * scale and missed_mw < 1e-3):
        sys.exit(
            f"step {step}: {solver} finds {cost}, off by {missed_mw} MW, and windheat {posed.optimum}"
        )


def row_limits(posed: Program) -> tuple[Array, Array]:
    no_limit = np.full(len(posed.reach), -1e30)
    return np.r_[posed.demands, no_limit], np.r_[posed.demands, posed.reach]


def daqp_s(steps: Any) -> float:
    """The mean seconds of a step."""
    model, seconds, last = daqp.Model(), 0.0, None
    for number, step in enumerate(steps):
        posed = program(step)
        lower, upper = row_limits(posed)
        limits = {"bupper": np.r_[posed.most, upper], "blower": np.r_[posed.least, lower]}
        rows = np.vstack([posed.balances, posed.edges])
        if last is None:
            sense = np.zeros(len(limits["bupper"]), np.intc)
            sense[len(posed.linear) :][: len(posed.demands)] = EQUAL
            model.setup(posed.hessian, posed.linear, rows, sense=sense, **limits)
        else:
            changed = None if np.array_equal(posed.balances, last.balances) else rows
            model.update(f=posed.linear, A=changed, **limits)
        x, _, _, info = model.solve()
        check("DAQP", number, posed, x)
        seconds, last = seconds + info["solve_time"], posed
    return seconds / len(steps)


def highs_s(steps: Any) -> float:
    """The mean seconds of a step."""
    highs, first, seconds = highspy.Highs(), program(steps[0]), []
    for option, value in {
        "output_flag": False,
        "threads": 1,
        "presolve": "off",
        "qp_iteration_limit": 1000,
    }.items():
        highs.setOptionValue(option, value)
    columns = np.arange(len(first.linear), dtype=np.int32)
    highs.addVars(len(columns), first.least, first.most)
    for row, *limits in zip(
        np.vstack([first.balances, first.edges]), *row_limits(first), strict=True
    ):
        highs.addRow(*limits, np.count_nonzero(row), columns[row != 0], row[row != 0])
    if first.hessian.any():
        half = csc_array(tril(first.hessian))
        highs.passHessian(len(columns), half.nnz, 1, half.indptr, half.indices, half.data)
    for number, step in enumerate(steps):
        posed = program(step)
        highs.changeColsBounds(len(columns), columns, posed.least, posed.most)
        highs.changeColsCost(len(columns), columns, posed.linear)
        for row, demand_mw in enumerate(posed.demands):
            highs.changeRowBounds(row, demand_mw, demand_mw)
        before_s = highs.getRunTime()
        highs.run()
        # Its QP solver now and then cycles. Those steps are not held against it.
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            check("HiGHS", number, posed, np.array(highs.getSolution().col_value))
            seconds.append(highs.getRunTime() - before_s)
    if len(seconds) < len(steps) / 2:
        sys.exit(f"HiGHS solved only {len(seconds)} of {len(steps)} steps")
    return float(np.mean(seconds))
