"""A step that benches/steps.rs exported, as a dense QP whose shape is the same in every step."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# In place of "no limit", which would spoil the solvers' scaling.
WIDEST_MW = 1e5


@dataclass
class Program:
    """Least ½·x·hessian·x + linear·x, with x from least to most, balances·x = demands, and
    edges·x ≤ reach. The offers come first, then each CHP unit's heat and power."""

    hessian: Array
    linear: Array
    least: Array
    most: Array
    balances: Array
    demands: Array
    edges: Array
    reach: Array
    regions: list[Array]
    optimum: float

    @property
    def offers(self) -> int:
        return len(self.linear) - 2 * len(self.regions)

    def cost(self, x: Array) -> Any:
        """Of one point, or of each row."""
        return ((x @ self.hessian / 2 + self.linear) * x).sum(axis=-1)


def program(step: Any) -> Program:
    networks = list(enumerate(step["networks"], start=1))
    offers = [(offer, {0: 1.0}) for offer in step["offers"]]
    for row, network in networks:
        offers += [(o["offer"], {row: 1.0, 0: -o["power_per_heat"]}) for o in network["offers"]]
    chps = [(row, chp) for row, network in networks for chp in network["chps"]]
    size = len(offers) + 2 * len(chps)
    hessian, balances = np.zeros((size, size)), np.zeros((1 + len(networks), size))
    linear, least, most = np.zeros((3, size))
    for i, ((low, high, quadratic, price), rows) in enumerate(offers):
        least[i], most[i], linear[i], hessian[i, i] = (
            max(low, -WIDEST_MW),
            high,
            price,
            2 * quadratic,
        )
        balances[list(rows), i] = list(rows.values())
    edges, reach, regions = [], [], []
    for number, (row, chp) in enumerate(chps):
        own = slice(len(offers) + 2 * number, len(offers) + 2 * number + 2)
        (p2, p, ph, h2, h), corners = chp["cost"], np.array(chp["corners"], float)
        hessian[own, own], linear[own] = [[2 * h2, ph], [ph, 2 * p2]], [h, p]
        least[own], most[own] = corners.min(axis=0), corners.max(axis=0)
        balances[row, own.start] = balances[0, own.start + 1] = 1
        regions.append(corners)
        for corner, along in zip(corners, np.roll(corners, -1, axis=0) - corners, strict=True):
            edge = np.zeros(size)
            edge[own] = np.array([along[1], -along[0]]) / np.hypot(*along)
            edges.append(edge)
            reach.append(edge[own] @ corner)
    demands = np.array([step["load_mw"], *(network["demand_mw"] for _, network in networks)])
    limits = (np.array(edges), np.array(reach))
    return Program(
        hessian, linear, least, most, balances, demands, *limits, regions, step["least_cost"]
    )
