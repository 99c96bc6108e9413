"""The rivals of the paper's Table 2 on the steps of a day: a MILP, a particle swarm and a GA."""

import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.algorithms.soo.nonconvex.pso import PSO
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy.linalg import block_diag
from scipy.optimize import Bounds, LinearConstraint, milp

from peers.program import Array, Program, program

PIECES = 4
POPULATION, GENERATIONS = 100, 200


def simplices(posed: Program) -> Iterator[list[Array]]:
    """For each offer its range in pieces, and for each CHP unit its region in triangles."""
    for i in range(posed.offers):
        ends = np.linspace(
            posed.least[i], posed.most[i], 2 + (PIECES**2 - 1) * (posed.hessian[i, i] > 0)
        )
        yield [ends[k : k + 2, None] for k in range(len(ends) - 1)]
    up = [[(i, j), (i + 1, j), (i, j + 1)] for i in range(PIECES) for j in range(PIECES - i)]
    down = [[(i + 1, j + 1), *rest] for (i, j), *rest in up if i + j + 2 <= PIECES]
    for corners in posed.regions:
        fan = [corners[k : k + 2] - corners[0] for k in range(1, len(corners) - 1)]
        yield [
            corners[0] + np.array(small) / PIECES @ sides for sides in fan for small in up + down
        ]


def by_milp(posed: Program) -> Array:
    """Each unit picks one piece, by a binary, and its cost is linear there."""
    points, rules, binary = [], [], []
    for pieces in simplices(posed):
        count, corners = len(pieces), len(pieces[0])
        points.append(np.vstack([*pieces, np.zeros((count, pieces[0].shape[1]))]).T)
        within = np.hstack([np.kron(np.eye(count), np.ones(corners)), -np.eye(count)])
        rules.append(np.vstack([within, np.r_[np.zeros(count * corners), np.ones(count)]]))
        binary += [0] * (count * corners) + [1] * count
    to_x, sums = block_diag(*points), np.concatenate([np.eye(len(rule))[-1] for rule in rules])
    constraints = [
        LinearConstraint(block_diag(*rules), sums, sums),
        LinearConstraint(posed.balances @ to_x, posed.demands, posed.demands),
    ]
    found = milp(
        posed.cost(to_x.T), constraints=constraints, integrality=binary, bounds=Bounds(0, 1)
    )
    return np.asarray(to_x @ found.x)


class Repaired(Problem):
    """Genes from 0 to 1 become a dispatch that keeps every limit and balance: what a balance
    lacks is spread over the room that is left, and only then called a shortfall."""

    def __init__(self, posed: Program) -> None:
        super().__init__(n_var=len(posed.linear), xl=0.0, xu=1.0)
        self.posed = posed

    def dispatch(self, genes: Array) -> Array:
        posed = self.posed
        least, most = (np.tile(limit, (len(genes), 1)) for limit in (posed.least, posed.most))
        x = np.zeros_like(genes)
        for row in reversed(range(len(posed.demands))):
            if row == 0:
                self.narrow_power(x, least, most)
            # The first two offers of a balance are unserved and dumped energy.
            unserved, dumped, *own = np.flatnonzero(posed.balances[row] == 1)
            x[:, own] = least[:, own] + genes[:, own] * (most - least)[:, own]
            lack = (posed.demands[row] - x @ posed.balances[row])[:, None]
            room = np.where(lack > 0, most - x, least - x)[:, own]
            total = room.sum(axis=1, keepdims=True)
            x[:, own] += room * np.minimum(1, lack / np.where(total == 0, np.inf, total))
            rest = posed.demands[row] - x @ posed.balances[row]
            x[:, unserved], x[:, dumped] = np.maximum(rest, 0), np.minimum(rest, 0)
        return x

    def narrow_power(self, x: Array, least: Array, most: Array) -> None:
        """To what each region allows at the heat that has been chosen."""
        for edge, reach in zip(self.posed.edges, self.posed.reach, strict=True):
            power = np.flatnonzero(edge)[-1]
            if (power - self.posed.offers) % 2:
                limit = (reach - edge[power - 1] * x[:, power - 1]) / edge[power]
                side, tighter = (most, np.minimum) if edge[power] > 0 else (least, np.maximum)
                side[:, power] = tighter(side[:, power], limit)

    def _evaluate(self, genes: Array, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self.posed.cost(self.dispatch(genes))


def by_search(algorithm: Any) -> Callable[[Program], Array]:
    def solve(posed: Program) -> Array:
        problem = Repaired(posed)
        best = minimize(problem, algorithm(pop_size=POPULATION), ("n_gen", GENERATIONS), seed=1)
        return np.asarray(problem.dispatch(best.X[None])[0])

    return solve


def compare(steps: Any, optimum: float) -> Iterator[tuple[str, float, float]]:
    """Each method's name, its seconds for all steps, and its excess cost as a share of `optimum`."""
    programs = [program(step) for step in steps]
    for name, solve in {
        "MILP (HiGHS, through SciPy)": by_milp,
        "particle swarm (pymoo)": by_search(PSO),
        "genetic algorithm (pymoo)": by_search(GA),
    }.items():
        start, excess = time.perf_counter(), 0.0
        for posed in programs:
            x = solve(posed)
            broken = np.r_[
                np.abs(posed.balances @ x - posed.demands), posed.edges @ x - posed.reach
            ]
            if broken.max() > 1e-3 or posed.cost(x) < posed.optimum - 0.1:
                sys.exit(f"{name} breaks a limit by {broken.max()}, or beats the optimum")
            excess += posed.cost(x) - posed.optimum
        yield name, time.perf_counter() - start, excess / optimum
